//! Carrying out as much of a relaxed plan as really applies (Vidal's YAHSP), which often crosses
//! dozens of steps for the price of one evaluation.

use super::steering::numeric_distance;
use super::{Settings, Space, Walker};
use crate::analysis::GoalOrder;
use crate::heuristic::RelaxedStep;
use crate::task::{ActionId, Condition, FactId};

/// Memory is checked only between lookaheads, so one takes at most this many steps.
const MOST_STEPS: u32 = 100_000;
/// No more of a fact's achievers than this are tried in place of one step.
const MOST_STAND_INS: usize = 8;
const MANY_STEPS: usize = 100;

pub struct Lookahead<'a> {
    pub(super) space: &'a Space<'a>,
    order: Option<&'a GoalOrder>,
    settings: Settings,
    remaining: Vec<RelaxedStep>,
    /// By fact, how many of the remaining steps and goals need it.
    demand: Vec<u32>,
    /// By fact, how many of the candidates need it; all 0 between uses.
    contested: Vec<u32>,
    /// By fluent, how many of the remaining steps take their size from it, as a move does from a speed.
    rates: Vec<u32>,
    /// The length of path at which this lookahead stops.
    end: u32,
    refill: Option<ActionId>,
    /// Of the steps taken since `follow` was called.
    pub(super) price: u64,
    /// Actions to try, each with what orders or places it.
    candidates: Vec<(u64, u32)>,
}

impl<'a> Lookahead<'a> {
    pub fn new(space: &'a Space<'a>, order: Option<&'a GoalOrder>, settings: Settings) -> Self {
        let task = space.task;
        let mut demand = vec![0; task.facts.len()];
        task[task.goal.positive].iter().for_each(|&fact| demand[fact] += 1);
        Self {
            space,
            order,
            settings,
            remaining: Vec::new(),
            end: 0,
            refill: None,
            price: 0,
            candidates: Vec::new(),
            rates: vec![0; task.fluents.len()],
            contested: vec![0; task.facts.len()],
            demand,
        }
    }

    /// Takes up a relaxed plan, but for the ends of actions. Cautious steering keeps `refill` within reach.
    pub fn load(&mut self, plan: &[RelaxedStep], refill: Option<ActionId>, walker: &impl Walker) {
        while let Some(step) = self.remaining.pop() {
            self.count_needs(step.action, -1);
        }
        for step in plan.iter().filter(|step| !walker.is_ending(step.action)) {
            if !(self.settings.steers && step.positions && step.depth == 0) {
                self.remaining.push(*step);
                self.count_needs(step.action, 1);
            }
        }
        (self.refill, self.end) = (refill, walker.position().length + MOST_STEPS);
    }

    /// Moves the walker on until no step can be taken or replaced. Returns the price of the way.
    pub async fn follow(&mut self, walker: &mut impl Walker) -> f64 {
        while walker.position().length < self.end {
            self.space.meter.spend(1 + self.remaining.len() / 12).await;
            if !self.take_applicable(walker).await
                && !self.take_after_steering(walker).await
                && !self.take_stand_in(walker).await
            {
                break;
            }
        }
        std::mem::take(&mut self.price) as f64
    }

    pub(super) fn advance(&mut self, action: ActionId, walker: &mut impl Walker) -> bool {
        let advanced = walker.position().length < self.end && walker.advance(action, 0);
        self.price += u64::from(advanced) * u64::from(self.space.prices.of_action[action]);
        advanced
    }

    fn count_needs(&mut self, action: ActionId, change: i32) {
        let task = self.space.task;
        for &fact in &task[task.action(action).pre.positive] {
            self.demand[fact] = self.demand[fact].wrapping_add_signed(change);
        }
        let effects = || task.numeric_effects(task.action(action));
        for effect in effects() {
            task.fluents_in(effect.value, &mut |fluent| {
                if effects().all(|own| own.fluent != fluent) {
                    self.rates[fluent] = self.rates[fluent].wrapping_add_signed(change);
                }
            });
        }
    }

    #[inline]
    fn applies(&self, action: ActionId, walker: &impl Walker) -> bool {
        self.space.successors.admits(action, walker.state())
            && self.order.is_none_or(|order| order.allows(self.space.task, action, walker.state()))
    }

    /// Whether it changes nothing that another step or a goal needs.
    fn harmless(&self, action: ActionId) -> bool {
        let (task, action) = (self.space.task, self.space.task.action(action));
        let own = |fact: &FactId| u32::from(task[action.pre.positive].contains(fact));
        task[action.delete].iter().all(|fact| self.demand[*fact] <= own(fact))
            && task.numeric_effects(action).all(|effect| self.rates[effect.fluent] == 0)
    }

    /// Takes every harmless step that applies, or failing that one harmful step.
    async fn take_applicable(&mut self, walker: &mut impl Walker) -> bool {
        let (mut index, mut took) = (0, false);
        self.candidates.clear();
        while let Some(&RelaxedStep { action, .. }) = self.remaining.get(index) {
            if self.applies(action, walker) {
                if !self.harmless(action) {
                    self.candidates.push((index as u64, action.0));
                } else if self.take(index, action, walker).await {
                    took = true;
                    continue;
                }
            }
            index += 1;
        }
        took || self.take_least_harmful(walker).await
    }

    /// Of the candidates, the first of those that spoil the fewest others.
    async fn take_least_harmful(&mut self, walker: &mut impl Walker) -> bool {
        let task = self.space.task;
        let needs = |action: u32| &task[task.action(ActionId(action)).pre.positive];
        let facts = self.candidates.iter().flat_map(|candidate| needs(candidate.1));
        facts.for_each(|&fact| self.contested[fact] += 1);
        for (key, action) in &mut self.candidates {
            let others = |fact: &FactId| self.contested[*fact] - u32::from(needs(*action).contains(fact));
            *key |=
                u64::from(task[task.action(ActionId(*action)).delete].iter().map(others).sum::<u32>()) << 32;
        }
        self.candidates
            .iter()
            .flat_map(|candidate| needs(candidate.1))
            .for_each(|&fact| self.contested[fact] = 0);
        self.candidates.sort_unstable();
        self.space.meter.charge(self.candidates.len() / 2);
        for candidate in 0..self.candidates.len() {
            let (key, action) = self.candidates[candidate];
            if self.take(key as u32 as usize, ActionId(action), walker).await {
                return true;
            }
        }
        false
    }

    /// Steers to the nearest step that lacks nothing but comparisons, and takes it.
    async fn take_after_steering(&mut self, walker: &mut impl Walker) -> bool {
        if !self.settings.steers {
            return false;
        }
        let (task, mut nearest) = (self.space.task, (f64::INFINITY, None));
        for (index, step) in self.remaining.iter().enumerate() {
            let pre = task.action(step.action).pre;
            if task.holds(Condition { numeric: Default::default(), ..pre }, walker.state()) {
                let distance = numeric_distance(task, pre, walker.state());
                if distance < nearest.0 {
                    nearest = (distance, Some((index, step.action)));
                }
            }
        }
        self.space.meter.charge(self.remaining.len());
        let Some((index, action)) = nearest.1 else { return false };
        if let Some(refill) = self.refill.filter(|&refill| self.settings.cautious && refill != action)
            && !self.can_visit([action, refill], walker).await
            && self.can_visit([refill, action], walker).await
        {
            self.visit(refill, walker).await;
        }
        self.steer(task.action(action).pre, walker).await;
        self.applies(action, walker) && self.take(index, action, walker).await
    }

    /// Replaces a step that does not apply by another achiever of what it is there for.
    async fn take_stand_in(&mut self, walker: &mut impl Walker) -> bool {
        let (space, task) = (self.space, self.space.task);
        // With many steps left, it is quicker to see first what can be had at all.
        let mut on_offer = None;
        if self.remaining.len() > MANY_STEPS {
            let (mut actions, facts) = (Vec::new(), on_offer.insert(task.no_facts()));
            let work = space.successors.applicable(walker.state(), &mut actions);
            for &action in &actions {
                task[task.action(action).add].iter().for_each(|&fact| facts.insert(fact));
            }
            space.meter.spend(work + (actions.len() + self.remaining.len()) / 8).await;
        }
        for index in 0..self.remaining.len() {
            let original = self.remaining[index].action;
            for &fact in &task[task.action(original).add] {
                if on_offer.as_ref().is_some_and(|facts| !facts.has(fact))
                    || self.demand[fact] == 0
                    || walker.state().has(fact)
                {
                    continue;
                }
                self.candidates.clear();
                for &action in &space.achievers[fact] {
                    if action != original && self.applies(action, walker) && !self.undoes_goal(action, walker)
                    {
                        let end = self.settings.timed.then(|| walker.earliest_end(action)).flatten();
                        let burden = end.unwrap_or(f64::from(space.prices.of_action[action]));
                        self.candidates.extend(burden.is_finite().then_some((burden.to_bits(), action.0)));
                    }
                }
                self.candidates.sort_unstable();
                space.meter.spend(1 + space.achievers[fact].len() / 16).await;
                for candidate in 0..self.candidates.len().min(MOST_STAND_INS) {
                    if self.advance(ActionId(self.candidates[candidate].1), walker) {
                        self.strike_out(index);
                        return true;
                    }
                    space.meter.spend(0).await;
                }
            }
        }
        false
    }

    fn undoes_goal(&self, action: ActionId, walker: &impl Walker) -> bool {
        let task = self.space.task;
        self.order.is_some_and(|order| {
            let settled =
                |&fact: &FactId| self.space.task.is_goal(fact) && order.is_due(fact, walker.state());
            task[task.action(action).delete].iter().any(settled)
        })
    }

    /// Does a step as often as it asks, and strikes it out unless it can't be done at all.
    async fn take(&mut self, index: usize, action: ActionId, walker: &mut impl Walker) -> bool {
        let mut done = 0;
        while done < self.remaining[index].repetitions && self.advance(action, walker) {
            done += 1;
            self.space.meter.spend(0).await;
        }
        if done > 0 {
            self.strike_out(index);
        }
        self.space.meter.spend(0).await;
        done > 0
    }

    fn strike_out(&mut self, index: usize) {
        let step = self.remaining.remove(index);
        self.count_needs(step.action, -1);
    }
}
