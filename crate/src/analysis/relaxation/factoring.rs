//! The relaxation's operators as a smaller set of rules that gives every proposition the same cost.
//!
//! The achievers of a proposition are a sum of products of preconditions. Common factors are drawn out of it
//! again and again, and equal sums are shared as inner propositions. So an effect that needs "some clear
//! car" has one rule for it, and not one for each car.

use super::{OperatorId, Proposition, Relaxation, Rules};
use crate::base::{Id, Keys, Lease, Lists, Memory, Meter, mix, numbered};
use crate::task::ActionId;

/// No more achievers than this are factored together, so that it never takes long between pauses.
const MOST_ACHIEVERS: usize = 4_096;
/// Nor are those with more preconditions, each of which may deepen the recursion.
const MOST_PRECONDITIONS: usize = 40;
/// A long sum is cut after about one in this many terms. Sums that differ in a few terms then share the rest.
const TERMS_PER_PART: u64 = 8;
/// In place of a class and an operator: the rule is an inner one, and costs nothing.
const INNER: u32 = u32::MAX;

pub struct Factoring {
    /// An inner proposition comes after the relaxation's own, and is a rule's last precondition.
    pub rules: Rules,
    /// By rule, an operator that has its cost, or a number that no operator has.
    pub stand_ins: Vec<OperatorId>,
    /// Each way down through the rules is one achiever, whose place is the sum of the offsets of their effects.
    achievers: Vec<OperatorId>,
    offsets: Lists,
    first_inner: Proposition,
    _lease: Lease,
}

impl Factoring {
    /// Actions share rules only if they are of one `kind`. `None` if that saves little, or there is no memory.
    pub async fn new(
        graph: &Relaxation,
        kind: &dyn Fn(ActionId) -> [u32; 3],
        meter: &Meter,
        memory: &Memory,
    ) -> Option<Self> {
        let operators = &graph.operators;
        let mut lease = memory.reserve(3 * operators.effects.bytes())?;
        let (mut kinds, mut classes) = (Keys::default(), Vec::new());
        for (operator, &action) in numbered::<OperatorId, _>(&graph.actions) {
            let is_deep = operators.preconditions[operator].len() > MOST_PRECONDITIONS;
            let is_action = action.index() < graph.task.actions.len();
            let kind = if is_action { kind(action) } else { [action.0; 3] };
            classes.push(kinds.intern(&if is_deep { [operator, INNER, 0] } else { kind }).0);
            meter.spend(usize::from(operator % 2 == 0)).await;
        }
        let producers: Lists = operators.effects.inverse(graph.propositions as usize, meter).await;
        let (mut builder, mut goals) = (Builder::new(graph), Vec::new());
        graph.translate(graph.task.goal, &mut goals);
        goals.iter().for_each(|&goal| builder.is_read[goal as usize] = true);
        let (budget, mut rows) = (2 * operators.size() / 3, Vec::new());
        for effect in 0..graph.propositions {
            for producers in producers[effect].chunks(MOST_ACHIEVERS) {
                let gains = |&&operator: &&OperatorId| {
                    builder.is_read[effect as usize] && !operators.preconditions[operator].contains(&effect)
                };
                rows.clear();
                rows.extend(producers.iter().filter(gains).map(|&each| row(classes[each as usize], each)));
                rows.sort_unstable();
                for class in rows.chunk_by_mut(|one, next| one >> 32 == next >> 32) {
                    builder.achieve(effect, class);
                }
                meter.spend((8 * producers.len() + std::mem::take(&mut builder.steps)) / 32).await;
                (builder.size < budget && lease.grow_to(builder.bytes())).then_some(())?;
            }
        }
        builder.finish(lease, meter).await
    }

    /// The operator that achieves the proposition by these supporting rules.
    #[inline]
    pub fn achiever(
        &self,
        mut proposition: Proposition,
        supporter: impl Fn(Proposition) -> u32,
    ) -> OperatorId {
        let mut place = 0;
        loop {
            let rule = supporter(proposition);
            let effect = self.rules.effects[rule].iter().position(|&effect| effect == proposition);
            place += self.offsets[rule][effect.unwrap_or_default()];
            match self.rules.preconditions[rule].last() {
                Some(&inner) if inner >= self.first_inner => proposition = inner,
                _ => return self.achievers[place as usize],
            }
        }
    }
}

/// An operator under a key to sort it by.
fn row(key: u32, operator: OperatorId) -> u64 {
    u64::from(key) << 32 | u64::from(operator)
}

struct Builder<'a> {
    operators: &'a Rules,
    first_inner: Proposition,
    /// These three are by proposition.
    is_read: Vec<bool>,
    is_drawn_out: Vec<bool>,
    counts: Vec<u32>,
    /// By rule: its class, and then its preconditions.
    bodies: Keys,
    stand_ins: Vec<OperatorId>,
    /// By inner proposition, its terms: each a rule, and the number of achievers that it stands for.
    sums: Keys,
    /// Pairs of a rule and an effect, and of that rule and the effect's offset.
    effects: Vec<(u32, Proposition)>,
    offsets: Vec<(u32, u32)>,
    achievers: Vec<OperatorId>,
    /// The bodies and the sums that are being put together.
    stack: Vec<u32>,
    size: usize,
    steps: usize,
}

impl<'a> Builder<'a> {
    fn new(graph: &'a Relaxation) -> Self {
        let (operators, count) = (&graph.operators, graph.propositions as usize);
        let (bodies, stand_ins, sums, effects, offsets, achievers, stack) = Default::default();
        Self {
            operators,
            first_inner: graph.propositions,
            is_read: u32::below(count).map(|each| !operators.consumers[each].is_empty()).collect(),
            is_drawn_out: vec![false; count],
            counts: vec![0; count],
            bodies,
            stand_ins,
            sums,
            effects,
            offsets,
            achievers,
            stack,
            size: 0,
            steps: 0,
        }
    }

    fn bytes(&self) -> u64 {
        2 * self.operators.effects.bytes() + 32 * self.size as u64
    }

    /// Adds the rules by which operators of one class achieve the effect.
    fn achieve(&mut self, effect: Proposition, rows: &mut [u64]) {
        let offset = self.achievers.len() as u32;
        let rule = self.product((rows[0] >> 32) as u32, rows);
        self.give(rule, effect, offset);
    }

    fn give(&mut self, rule: u32, effect: Proposition, offset: u32) {
        self.effects.push((rule, effect));
        self.offsets.push((rule, offset));
        self.size += 1;
    }

    /// The rule that needs what all these operators need, and the sum of what else they do.
    fn product(&mut self, class: u32, rows: &mut [u64]) -> u32 {
        let (operators, base, first) = (self.operators, self.stack.len(), rows[0] as OperatorId);
        let needs = |row: u64| &operators.preconditions[row as OperatorId];
        rows.iter().for_each(|&row| needs(row).iter().for_each(|&need| self.counts[need as usize] += 1));
        self.stack.push(class);
        for &need in needs(rows[0]) {
            // An operator may list a precondition twice, so the count alone is not enough.
            if self.counts[need as usize] as usize >= rows.len()
                && !self.is_drawn_out[need as usize]
                && rows.iter().all(|&row| needs(row).contains(&need))
            {
                self.is_drawn_out[need as usize] = true;
                self.stack.push(need);
            }
        }
        // What few other operators need is split on first, which leaves a rest that many sums have in common.
        for each in rows.iter_mut() {
            let mut best = (0.0, 0);
            for &need in needs(*each).iter().filter(|&&need| !self.is_drawn_out[need as usize]) {
                let share =
                    (self.counts[need as usize] as f32 / operators.consumers[need].len() as f32, need + 1);
                best = if share > best { share } else { best };
            }
            *each = row(best.1, *each as OperatorId);
        }
        rows.iter().for_each(|&row| needs(row).iter().for_each(|&need| self.counts[need as usize] = 0));
        self.steps += 16 + rows.len() * (8 + 3 * needs(rows[0]).len());
        rows.sort_unstable();
        let factors = base + 1..self.stack.len();
        if rows[0] >> 32 == 0 {
            // It needs nothing else, so the others are no cheaper.
            self.achievers.push(rows[0] as OperatorId);
        } else {
            self.sum(rows);
        }
        self.stack[factors].iter().for_each(|&factor| self.is_drawn_out[factor as usize] = false);
        self.rule(base, if class == INNER { INNER } else { first })
    }

    /// Pushes the inner proposition that holds once the rest of some operator's preconditions do.
    fn sum(&mut self, rows: &mut [u64]) {
        let (base, is_long) = (self.stack.len(), rows.len() as u64 > 2 * TERMS_PER_PART);
        let mut part = base;
        for group in rows.chunk_by_mut(|one, next| one >> 32 == next >> 32) {
            let (before, factor) = (self.achievers.len(), group[0] >> 32);
            let rule = self.product(INNER, group);
            self.stack.extend([rule, (self.achievers.len() - before) as u32]);
            if is_long && self.stack.len() > part + 2 && mix(factor).is_multiple_of(TERMS_PER_PART) {
                let (inner, count) = self.inner(part);
                self.stack.extend([INNER, inner]);
                let rule = self.rule(part, INNER);
                self.stack.extend([rule, count]);
                part += 2;
            }
        }
        let inner = self.inner(base).0;
        self.stack.push(inner);
    }

    /// Pops a body.
    fn rule(&mut self, base: usize, stand_in: OperatorId) -> u32 {
        let (rule, is_new) = self.bodies.intern(&self.stack[base..]);
        if is_new {
            self.stand_ins.push(stand_in);
            self.size += 1 + self.stack.len() - base;
        }
        self.stack.truncate(base);
        rule
    }

    /// Pops the terms of a sum. Returns its proposition, and the number of achievers that it stands for.
    fn inner(&mut self, base: usize) -> (Proposition, u32) {
        let (sum, is_new) = self.sums.intern(&self.stack[base..]);
        let mut offset = 0;
        for term in (base..self.stack.len()).step_by(2) {
            if is_new {
                self.give(self.stack[term], self.first_inner + sum, offset);
            }
            offset += self.stack[term + 1];
        }
        self.size += usize::from(is_new) * Rules::SIZE_OF_PROPOSITION;
        self.stack.truncate(base);
        (self.first_inner + sum, offset)
    }

    async fn finish(self, lease: Lease, meter: &Meter) -> Option<Factoring> {
        let Self { bodies, stand_ins, achievers, first_inner, .. } = self;
        let mut rules = Rules::default();
        for rule in 0..bodies.len() {
            rules.add_needs(&bodies.get(rule)[1..]);
            meter.spend(usize::from(rule % 4 == 0)).await;
        }
        rules.effects = Lists::group(stand_ins.len(), &self.effects, meter).await;
        rules.index(first_inner + self.sums.len(), meter).await;
        let offsets = Lists::group(stand_ins.len(), &self.offsets, meter).await;
        Some(Factoring { rules, stand_ins, achievers, offsets, first_inner, _lease: lease })
    }
}
