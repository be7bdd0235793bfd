//! Reading the relaxed plan from an exploration's cheapest supporters.

use super::{CEILING, NO_OPERATOR, Progress, RelaxedPlan, RelaxedStep, UNREACHED, times};
use crate::analysis::relaxation::{GUESS, OperatorId, Proposition, Shape, repetitions};
use crate::task::{ComparisonId, FluentId, State};

/// The surcharge for using up one fact twice, in actions.
const CONFLICT_ACTIONS: u32 = 4;

impl RelaxedPlan<'_> {
    /// What one application of the operator adds to the fluent.
    fn change(&mut self, operator: OperatorId, fluent: FluentId, state: &State) -> f64 {
        self.try_out(operator, state);
        let change = self.trial[fluent] - state.values[fluent];
        self.graph.quantities.undo(operator, &state.values, &mut self.trial);
        change
    }

    /// The cost of the operator's preconditions, or `UNREACHED` if it can't be used.
    fn depth(&self, operator: OperatorId) -> u32 {
        if self.factoring.is_none() {
            let Progress { unmet, cost } = self.progress[operator as usize];
            return if unmet == 0 { cost } else { UNREACHED };
        }
        let forbidden = if self.costs[operator as usize] == UNREACHED { UNREACHED } else { 0 };
        let needs = self.graph.operators.preconditions[operator].iter();
        needs.fold(forbidden, |sum, &need| match self.labels[need as usize].cost {
            cost if cost == UNREACHED || sum == UNREACHED => UNREACHED,
            cost => (sum + cost).min(CEILING),
        })
    }

    pub(super) fn extract(&mut self, state: &State) -> u32 {
        self.wanted.fill(false);
        self.claims.fill(NO_OPERATOR);
        self.chosen.clear();
        (self.surcharge, self.refill) = (0, None);
        self.pending.extend_from_slice(&self.goals);
        self.support_pending(state);
        if !self.gaps.is_empty() {
            self.cover_shortages(state);
        }
        let mut total = self.surcharge;
        self.by_depth.clear();
        for (index, &(operator, ..)) in (0..).zip(&self.chosen) {
            self.by_depth.push(u64::from(self.depth(operator)) << 32 | index);
        }
        self.by_depth.sort_unstable();
        self.steps += 20 * self.chosen.len() + self.goals.len();
        for index in 0..self.by_depth.len() {
            let entry = self.by_depth[index];
            let (operator, repetitions, positions) = self.chosen[entry as u32 as usize];
            let action = self.graph.actions[operator as usize];
            let mut further = 1;
            if action < GUESS {
                if !self.uses(action) {
                    self.plan.push(RelaxedStep {
                        action,
                        repetitions: 0,
                        positions,
                        depth: (entry >> 32) as u32,
                    });
                    self.places[action] = self.plan.len() as u32;
                }
                let step = &mut self.plan[self.places[action] as usize - 1];
                further = repetitions.saturating_sub(step.repetitions);
                step.repetitions += further;
            }
            total = (total + times(self.costs[operator as usize], further)).min(CEILING);
        }
        total
    }

    fn choose(&mut self, operator: OperatorId, repetitions: u32) {
        self.chosen.push((operator, repetitions, false));
        self.pending.extend_from_slice(&self.graph.operators.preconditions[operator]);
    }

    fn support_pending(&mut self, state: &State) {
        while let Some(proposition) = self.pending.pop() {
            let mut operator = self.labels[proposition as usize].supporter;
            if operator == NO_OPERATOR || std::mem::replace(&mut self.wanted[proposition as usize], true) {
                continue;
            }
            if let Some(factoring) = self.factoring {
                operator = factoring.achiever(proposition, |each| self.labels[each as usize].supporter);
                self.steps += 12;
            }
            let id = self.graph.comparison_of(proposition);
            match self.gaps.get(id.index()).copied() {
                Some(gap) if gap.indirect => {
                    self.choose(operator, 1);
                    self.charge(operator, gap.repetitions);
                    self.choose_enabler(operator, id, state);
                }
                Some(gap) => {
                    self.choose(operator, gap.repetitions);
                    let last = self.chosen.len() - 1;
                    self.chosen[last].2 = self.graph.is_position(id);
                }
                None => {
                    let operator = self.claim(operator, proposition, state);
                    self.choose(operator, 1);
                }
            }
        }
    }

    /// The supporter, or if another operator has claimed what it would use up, the cheapest
    /// achiever of the proposition that needs nothing claimed.
    fn claim(&mut self, mut operator: OperatorId, proposition: Proposition, state: &State) -> OperatorId {
        if self.claims.is_empty() {
            return operator;
        }
        let graph = self.graph;
        let free = |claims: &[OperatorId], operator: OperatorId| {
            graph.consumables[operator].iter().all(|&fact| [NO_OPERATOR, operator].contains(&claims[fact]))
        };
        if !free(&self.claims, operator) {
            self.settle_all(state);
            self.steps += 2 * graph.producers[proposition].len();
            let others = graph.producers[proposition].iter().filter(|&&other| free(&self.claims, other));
            match others.map(|&other| (self.depth(other), other)).min() {
                Some((depth, other)) if depth != UNREACHED => operator = other,
                _ => self.charge(operator, CONFLICT_ACTIONS),
            }
        }
        graph.consumables[operator].iter().for_each(|&fact| self.claims[fact] = operator);
        operator
    }

    fn settle_all(&mut self, state: &State) {
        self.settle(Proposition::MAX, usize::MAX, state);
    }

    fn charge(&mut self, operator: OperatorId, repetitions: u32) {
        self.surcharge = (self.surcharge + times(self.costs[operator as usize], repetitions)).min(CEILING);
    }

    /// Adds the cheapest operator after which `operator` does more for the comparison, such as
    /// gathering speed before moving.
    fn choose_enabler(&mut self, operator: OperatorId, id: ComparisonId, state: &State) {
        let (graph, task, quantities) = (self.graph, &*self.graph.task, &self.graph.quantities);
        let mut inputs = quantities.reads[id].to_vec();
        for effect in quantities.effects(operator) {
            task.fluents_in(effect.value, &mut |fluent| inputs.push(fluent));
        }
        let mut after = state.values.clone();
        let mut distance = |values: &[f64]| {
            after.copy_from_slice(values);
            quantities.apply(task, operator, graph.actions[operator as usize], values, &mut after);
            task.evaluate(task.comparisons[id].difference, &after, f64::NAN).abs()
        };
        let (alone, mut best) = (distance(&state.values), (UNREACHED, NO_OPERATOR));
        for &other in inputs.iter().flat_map(|&fluent| &quantities.writers[fluent]) {
            let cost = self.depth(other);
            self.steps += 1;
            if cost < best.0 && other != operator {
                self.try_out(other, state);
                self.steps += 20 + state.values.len() / 8;
                if distance(&self.trial) < alone {
                    best = (cost, other);
                }
                quantities.undo(other, &state.values, &mut self.trial);
            }
        }
        if best.1 != NO_OPERATOR {
            self.choose(best.1, 1);
        }
    }

    /// Notices when the relaxed plan as a whole uses more of a resource than there is, and adds
    /// the cheapest way to get more, or a surcharge if there is none.
    fn cover_shortages(&mut self, state: &State) {
        let (graph, quantities) = (self.graph, &self.graph.quantities);
        self.balance.fill(0.0);
        let planned = self.chosen.len();
        for index in 0..planned {
            let (operator, repetitions, _) = self.chosen[index];
            if quantities.effects(operator).is_empty()
                || self.chosen[..index].iter().any(|each| each.0 == operator)
            {
                continue;
            }
            self.steps += index / 4;
            self.try_out(operator, state);
            for fluent in quantities.effects(operator).iter().map(|effect| effect.fluent.index()) {
                self.balance[fluent] += f64::from(repetitions) * (self.trial[fluent] - state.values[fluent]);
                self.trial[fluent] = state.values[fluent];
            }
        }
        for index in 0..planned {
            let operator = self.chosen[index].0;
            for &proposition in &graph.operators.preconditions[operator] {
                let id = graph.comparison_of(proposition).index();
                let Some(&Shape::Threshold(fluent, weight)) = quantities.shapes.get(id) else { continue };
                let used = -weight * self.change(operator, fluent, state);
                let shortage = -(self.gaps[id].difference + weight * self.balance[fluent] + used);
                if used > 0.0 && shortage > 1e-6 {
                    self.balance[fluent] = f64::NAN;
                    match self.cheapest_producer(fluent, weight, state) {
                        Some((producer, gain)) => {
                            self.choose(producer, repetitions(shortage / gain));
                            self.refill = Some(graph.actions[producer as usize]);
                        }
                        None => self.charge(operator, 1 + repetitions(shortage / used)),
                    }
                }
            }
        }
        self.support_pending(state);
    }

    /// With what it adds to `weight * fluent`.
    fn cheapest_producer(
        &mut self,
        fluent: FluentId,
        weight: f64,
        state: &State,
    ) -> Option<(OperatorId, f64)> {
        self.settle_all(state);
        let (mut least, mut best) = (UNREACHED, None);
        for &operator in &self.graph.quantities.writers[fluent] {
            let cost = self.depth(operator);
            self.steps += 1;
            if cost < least {
                let gain = weight * self.change(operator, fluent, state);
                if gain > 0.0 {
                    (least, best) = (cost, Some((operator, gain)));
                }
            }
        }
        best
    }
}
