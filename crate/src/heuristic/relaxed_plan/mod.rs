//! The relaxed-plan heuristic, and the additive exploration that picks its supporters.

mod extraction;
mod timing;

use crate::analysis::relaxation::{
    Factoring, GUESS, Help, OperatorId, Proposition, RULE, Relaxation, Rules, Trend,
};
use crate::base::{RadixHeap, numbered};
use crate::task::{ActionId, ComparisonId, Condition, FactId, State};
use timing::Timing;

const STEPS_PER_UNIT: usize = 48;
const UNREACHED: u32 = u32::MAX;
const NO_OPERATOR: OperatorId = OperatorId::MAX;
/// Costs are capped here, so that a sum of two never overflows.
const CEILING: u32 = 1 << 30;
/// More unmet preconditions than any operator has.
const FORBIDDEN: u32 = 1 << 30;
/// A guess is priced as this many average actions.
const GUESS_ACTIONS: u32 = 8;
/// Puts an indirect achiever behind all direct ones.
const LAST_RESORT: u32 = 1 << 20;

/// An action of the relaxed plan.
#[derive(Clone, Copy, Debug)]
pub struct RelaxedStep {
    pub action: ActionId,
    pub repetitions: u32,
    /// The additive cost of its preconditions: 0 if they hold in the evaluated state.
    pub depth: u32,
    /// It is there to meet a precondition that is an equation, or relates several fluents.
    pub positions: bool,
}

#[derive(Clone, Copy)]
struct Progress {
    unmet: u32,
    /// The sum of the costs of its preconditions so far.
    cost: u32,
}

/// A rule's own cost, and where its effects lie.
#[derive(Clone, Copy)]
struct Yield {
    cost: u32,
    first: u32,
    end: u32,
}

#[derive(Clone, Copy)]
struct Label {
    cost: u32,
    /// A rule; for a comparison, an operator.
    supporter: u32,
}

impl Label {
    const NONE: Self = Self { cost: UNREACHED, supporter: NO_OPERATOR };
}

/// A comparison in the evaluated state.
#[derive(Clone, Copy, Default)]
struct Gap {
    difference: f64,
    repetitions: u32,
    indirect: bool,
}

pub struct RelaxedPlan<'a> {
    graph: &'a Relaxation,
    /// What the exploration runs on: the factoring's rules, or without one the operators themselves.
    rules: &'a Rules,
    factoring: Option<&'a Factoring>,
    /// By operator; `UNREACHED` for a forbidden one.
    costs: Vec<u32>,
    /// By rule; `fresh` is empty until they are priced.
    yields: Vec<Yield>,
    fresh: Vec<Progress>,
    progress: Vec<Progress>,
    /// The operators whose numeric effects are still to be weighed.
    fired: Vec<OperatorId>,
    /// By proposition.
    labels: Vec<Label>,
    wanted: Vec<bool>,
    /// By fact, the operator of the relaxed plan that uses it up.
    claims: Vec<OperatorId>,
    queue: RadixHeap,
    by_depth: Vec<u64>,
    goals: Vec<Proposition>,
    gaps: Vec<Gap>,
    /// By fluent, the false comparisons that it may help by falling, by rising, and all of them.
    unmet: Vec<[Vec<ComparisonId>; 3]>,
    any_unmet: bool,
    /// The state's values, but for moments in which an operator is tried on them.
    trial: Vec<f64>,
    /// By fluent, its net change over the relaxed plan.
    balance: Vec<f64>,
    pending: Vec<Proposition>,
    /// Each with its repetitions, and whether it positions.
    chosen: Vec<(OperatorId, u32, bool)>,
    /// By action, its place in `plan` plus one.
    places: Vec<u32>,
    plan: Vec<RelaxedStep>,
    refill: Option<ActionId>,
    surcharge: u32,
    /// With this, labels are times instead of sums of costs.
    timing: Option<Timing>,
    steps: usize,
}

impl<'a> RelaxedPlan<'a> {
    /// With every action allowed, at a cost of 1.
    pub fn new(graph: &'a Relaxation) -> Self {
        let (task, propositions) = (&*graph.task, graph.propositions as usize);
        let mut heuristic = Self {
            graph,
            rules: &graph.operators,
            factoring: None,
            costs: Vec::new(),
            yields: Vec::new(),
            fired: Vec::new(),
            fresh: Vec::new(),
            progress: Vec::new(),
            labels: Vec::new(),
            wanted: vec![false; propositions],
            claims: vec![NO_OPERATOR; if graph.consumables.len() > 0 { task.facts.len() } else { 0 }],
            queue: RadixHeap::default(),
            by_depth: Vec::new(),
            goals: Vec::new(),
            gaps: vec![Gap::default(); task.comparisons.len()],
            unmet: vec![Default::default(); task.fluents.len()],
            any_unmet: false,
            trial: task.initial.values.clone(),
            balance: vec![0.0; task.fluents.len()],
            pending: Vec::new(),
            chosen: Vec::new(),
            places: vec![0; task.actions.len()],
            plan: Vec::new(),
            refill: None,
            surcharge: 0,
            timing: None,
            steps: 0,
        };
        heuristic.set_costs(&mut |_| Some(1));
        heuristic
    }

    /// Gives each action a cost of at least 1, or with `None` forbids it.
    pub fn set_costs(&mut self, cost_of: &mut dyn FnMut(ActionId) -> Option<u32>) {
        let graph = self.graph;
        self.costs.clear();
        let (mut last, mut total, mut count) = ((RULE, Some(0)), 0, 0);
        for &action in &graph.actions {
            if action < GUESS && action != last.0 {
                last = (action, cost_of(action).map(|cost| cost.clamp(1, CEILING)));
                total += u64::from(last.1.unwrap_or(0));
                count += u64::from(last.1.is_some());
            }
            self.costs.push(if action < GUESS { last.1.unwrap_or(UNREACHED) } else { 0 });
        }
        let guess = times((total / count.max(1)).max(1) as u32, GUESS_ACTIONS);
        for &operator in &graph.operators.unconditional {
            if graph.actions[operator as usize] == GUESS {
                self.costs[operator as usize] = guess;
            }
        }
        self.fresh.clear();
        self.steps += 4 * self.costs.len();
    }

    /// With a factoring, supporters are chosen by the cost of some action of their kind, and a kind must be
    /// forbidden whole or not at all.
    pub fn set_factoring(&mut self, factoring: Option<&'a Factoring>) {
        if factoring.is_some() != self.factoring.is_some() {
            (self.factoring, self.rules) =
                (factoring, factoring.map_or(&self.graph.operators, |each| &each.rules));
            self.fresh.clear();
        }
    }

    fn price_rules(&mut self) {
        let factoring = self.factoring;
        self.yields.clear();
        for rule in 0..self.rules.effects.len() {
            let operator = factoring.map_or(rule, |factoring| factoring.stand_ins[rule as usize]);
            let cost = self.costs.get(operator as usize).copied().unwrap_or(0);
            let unmet =
                if cost == UNREACHED { FORBIDDEN } else { self.rules.preconditions[rule].len() as u32 };
            let effects = self.rules.effects.range(rule);
            self.yields.push(Yield { cost, first: effects.start as u32, end: effects.end as u32 });
            self.fresh.push(Progress { unmet, cost: 0 });
        }
        self.labels.resize(self.rules.consumers.len() as usize, Label::NONE);
        self.steps += 2 * self.fresh.len();
    }

    /// Roughly the units of work in one evaluation.
    pub fn evaluation_work(&self) -> u64 {
        (self.rules.size() + Rules::SIZE_OF_PROPOSITION * self.rules.consumers.len() as usize) as u64
            / STEPS_PER_UNIT as u64
    }

    /// The cost of a relaxed plan from `state` to `goal`. `None` proves that no sequence of the
    /// allowed actions gets there.
    pub fn evaluate(&mut self, state: &State, goal: Condition) -> Option<u32> {
        self.evaluate_with(state, goal, &[])
    }

    /// For a goal that also asks for `facts`.
    pub fn evaluate_with(&mut self, state: &State, goal: Condition, facts: &[FactId]) -> Option<u32> {
        self.evaluate_all(state, &[goal], facts)
    }

    /// For a goal of several parts.
    pub fn evaluate_all(&mut self, state: &State, parts: &[Condition], facts: &[FactId]) -> Option<u32> {
        self.plan.drain(..).for_each(|step| self.places[step.action] = 0);
        self.goals.clear();
        self.goals.extend(facts.iter().map(|fact| fact.0));
        parts.iter().for_each(|&part| self.graph.translate(part, &mut self.goals));
        self.begin(state);
        for index in 0..self.goals.len() {
            self.settle(self.goals[index], state);
            (self.labels[self.goals[index] as usize].cost != UNREACHED).then_some(())?;
        }
        Some(self.extract(state))
    }

    /// The last evaluation's relaxed plan, by ascending depth. The preferred actions are those at depth 0.
    pub fn plan(&self) -> &[RelaxedStep] {
        &self.plan
    }

    /// The additive cost of a goal of the last evaluation.
    pub fn distance(&self, goal: FactId) -> u32 {
        self.labels[goal].cost
    }

    /// An action that joined the last relaxed plan because a resource would run short.
    pub fn refill(&self) -> Option<ActionId> {
        self.refill
    }

    /// Whether the action is in the last relaxed plan.
    pub fn uses(&self, action: ActionId) -> bool {
        self.places[action] != 0
    }

    /// The units of work done since the last call, for the caller to spend.
    pub fn take_work(&mut self) -> usize {
        1 + std::mem::take(&mut self.steps) / STEPS_PER_UNIT
    }

    fn begin(&mut self, state: &State) {
        let (graph, task) = (self.graph, &*self.graph.task);
        if self.fresh.is_empty() {
            self.price_rules();
        }
        self.progress.clone_from(&self.fresh);
        self.labels.fill(Label::NONE);
        self.queue.clear();
        self.trial.copy_from_slice(&state.values);
        let mut holding = std::mem::take(&mut self.pending);
        holding.extend(state.facts().map(|fact| fact.0));
        holding
            .extend(graph.negated.iter().filter(|&&fact| !state.has(fact)).map(|&fact| graph.negation(fact)));
        if std::mem::take(&mut self.any_unmet) {
            self.unmet.as_flattened_mut().iter_mut().for_each(Vec::clear);
        }
        for (id, comparison) in numbered::<ComparisonId, _>(&task.comparisons) {
            let difference = task.evaluate(comparison.difference, &state.values, f64::NAN);
            self.gaps[id].difference = difference;
            let reads = &graph.quantities.reads[id];
            self.steps += 3 + 2 * reads.len();
            if comparison.sign.holds(difference) {
                holding.push(graph.comparison(id));
            } else {
                let harmful = graph.quantities.harmful_trend(comparison.sign, id, difference);
                for &fluent in reads {
                    for trend in Trend::ALL.into_iter().filter(|&trend| Some(trend) != harmful) {
                        self.unmet[fluent][trend as usize].push(id);
                    }
                }
                self.any_unmet = true;
            }
        }
        self.steps +=
            (self.fresh.len() + 2 * self.labels.len()) / 8 + graph.negated.len() + 2 * holding.len();
        holding.iter().for_each(|&proposition| self.labels[proposition as usize].cost = 0);
        if self.timing.is_some() {
            self.delay(&mut holding);
        }
        for &rule in &self.rules.unconditional {
            if self.progress[rule as usize].unmet == 0 {
                self.fire(rule, 0, self.yields[rule as usize].cost, state);
            }
        }
        holding.drain(..).for_each(|proposition| self.notify(proposition, 0, state));
        self.pending = holding;
    }

    /// Explores until the goal's label is final, which it is once the queue has passed its cost. For a
    /// number that no proposition has, that is to the end.
    fn settle(&mut self, goal: Proposition, state: &State) {
        let limit = |labels: &[Label]| labels.get(goal as usize).map_or(UNREACHED, |label| label.cost);
        while let Some((cost, proposition)) = self.queue.pop_below(limit(&self.labels)) {
            self.steps += Rules::SIZE_OF_PROPOSITION;
            if self.labels[proposition as usize].cost == cost {
                self.notify(proposition, cost, state);
            }
        }
    }

    /// The inner loop of every search.
    #[inline(always)]
    fn notify(&mut self, proposition: Proposition, cost: u32, state: &State) {
        let consumers = &self.rules.consumers[proposition];
        let mut steps = consumers.len();
        if self.timing.is_some() {
            self.notify_timed(consumers, cost, state);
        } else {
            // With these at hand, a write through one can't seem to move another.
            let (all, yields, effects) =
                (&mut self.progress[..], &self.yields[..], &self.rules.effects.items[..]);
            let (labels, queue, any_unmet) = (&mut self.labels[..], &mut self.queue, self.any_unmet);
            for &rule in consumers {
                let progress = &mut all[rule as usize];
                progress.cost = (progress.cost + cost).min(CEILING);
                progress.unmet -= 1;
                if progress.unmet == 0 {
                    let Yield { cost, first, end } = yields[rule as usize];
                    let total = (progress.cost + cost).min(CEILING);
                    for &effect in &effects[first as usize..end as usize] {
                        reach(labels, queue, effect, total, rule);
                    }
                    steps += 2 + (end - first) as usize;
                    if any_unmet {
                        self.fired.push(rule);
                    }
                }
            }
            for index in 0..self.fired.len() {
                let operator = self.fired[index];
                self.fire_numeric(
                    operator,
                    self.progress[operator as usize].cost,
                    self.costs[operator as usize],
                    state,
                );
            }
            self.fired.clear();
        }
        self.steps += steps;
    }

    fn fire(&mut self, rule: u32, depth: u32, cost: u32, state: &State) {
        let effects = &self.rules.effects[rule];
        self.steps += 2 + effects.len();
        for &effect in effects {
            reach(&mut self.labels, &mut self.queue, effect, (depth + cost).min(CEILING), rule);
        }
        if self.any_unmet {
            self.fire_numeric(rule, depth, cost, state);
        }
    }

    fn fire_numeric(&mut self, operator: OperatorId, depth: u32, cost: u32, state: &State) {
        let (graph, task, quantities) = (self.graph, &*self.graph.task, &self.graph.quantities);
        let mut tried = false;
        for effect in quantities.effects(operator) {
            let (fluent, trend) = (effect.fluent.index(), Trend::of(task, effect) as usize);
            self.steps += 1 + self.unmet[fluent][trend].len() / 2;
            for index in 0..self.unmet[fluent][trend].len() {
                let id = self.unmet[fluent][trend][index];
                if self.labels[graph.comparison(id) as usize].cost <= depth + cost {
                    continue;
                }
                if !std::mem::replace(&mut tried, true) {
                    self.try_out(operator, state);
                }
                self.steps += 8 + 2 * quantities.reads[id].len();
                let difference = self.gaps[id].difference;
                let (repetitions, indirect) =
                    match quantities.help(task, operator, id, difference, &self.trial) {
                        Help::Direct(count) => (count, false),
                        Help::Indirect(count) => (count, true),
                        Help::Never => continue,
                    };
                let total = depth + times(cost, repetitions) + if indirect { LAST_RESORT } else { 0 };
                if reach(
                    &mut self.labels,
                    &mut self.queue,
                    graph.comparison(id),
                    total.min(CEILING),
                    operator,
                ) {
                    self.gaps[id] = Gap { difference, repetitions, indirect };
                }
            }
        }
        if tried {
            quantities.undo(operator, &state.values, &mut self.trial);
        }
    }

    fn try_out(&mut self, operator: OperatorId, state: &State) {
        let graph = self.graph;
        self.steps += 6;
        graph.quantities.apply(
            &graph.task,
            operator,
            graph.actions[operator as usize],
            &state.values,
            &mut self.trial,
        );
    }
}

/// Whether that is the cheapest way to the proposition so far.
#[inline(always)]
fn reach(
    labels: &mut [Label],
    queue: &mut RadixHeap,
    proposition: Proposition,
    cost: u32,
    supporter: u32,
) -> bool {
    let label = &mut labels[proposition as usize];
    let is_cheaper = cost < label.cost;
    if is_cheaper {
        *label = Label { cost, supporter };
        queue.push(cost, proposition);
    }
    is_cheaper
}

fn times(cost: u32, repetitions: u32) -> u32 {
    cost.saturating_mul(repetitions).min(CEILING)
}
