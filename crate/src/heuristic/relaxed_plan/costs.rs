//! What the actions cost, and so the rules that an exploration runs on.

use super::{CEILING, Label, Progress, RelaxedPlan, UNREACHED, Yield, times};
use crate::analysis::relaxation::{Factoring, GUESS, RULE};
use crate::task::ActionId;

/// More unmet preconditions than any rule has.
const FORBIDDEN: u32 = 1 << 30;
/// A guess is priced as this many average actions.
const GUESS_ACTIONS: u32 = 8;
/// So many operators or rules are priced between pauses.
const CHUNK: usize = 4_096;

impl<'a> RelaxedPlan<'a> {
    /// Gives each action a cost of at least 1, or with `None` forbids it.
    pub async fn set_costs(&mut self, cost_of: &mut dyn FnMut(ActionId) -> Option<u32>) {
        let graph = self.graph;
        self.is_priced = false;
        self.costs.clear();
        self.costs.reserve_exact(graph.actions.len());
        let (mut last, mut total, mut count) = ((RULE, Some(0)), 0, 0);
        for &action in &graph.actions {
            if action < GUESS && action != last.0 {
                last = (action, cost_of(action).map(|cost| cost.clamp(1, CEILING)));
                total += u64::from(last.1.unwrap_or(0));
                count += u64::from(last.1.is_some());
            }
            self.costs.push(if action < GUESS { last.1.unwrap_or(UNREACHED) } else { 0 });
            if self.costs.len().is_multiple_of(CHUNK) {
                self.pay(4 * CHUNK).await;
            }
        }
        let guess = times((total / count.max(1)).max(1) as u32, GUESS_ACTIONS);
        for &operator in &graph.operators.unconditional {
            if graph.actions[operator as usize] == GUESS {
                self.costs[operator as usize] = guess;
            }
        }
        self.steps += 4 * (self.costs.len() % CHUNK);
    }

    /// With a factoring, supporters are chosen by the cost of some action of their kind, and a kind must be
    /// forbidden whole or not at all.
    pub fn set_factoring(&mut self, factoring: Option<&'a Factoring>) {
        if factoring.is_some() != self.factoring.is_some() {
            (self.factoring, self.rules) =
                (factoring, factoring.map_or(&self.graph.operators, |each| &each.rules));
            self.is_priced = false;
        }
    }

    pub(super) async fn price_rules(&mut self) {
        let factoring = self.factoring;
        let count = self.rules.effects.len() as usize;
        (self.yields, self.fresh) = (Vec::with_capacity(count), Vec::with_capacity(count));
        self.progress = Vec::with_capacity(count);
        for rule in 0..self.rules.effects.len() {
            let operator = factoring.map_or(rule, |factoring| factoring.stand_ins[rule as usize]);
            let cost = self.costs.get(operator as usize).copied().unwrap_or(0);
            let unmet =
                if cost == UNREACHED { FORBIDDEN } else { self.rules.preconditions[rule].len() as u32 };
            let effects = self.rules.effects.range(rule);
            self.yields.push(Yield { cost, first: effects.start as u32, end: effects.end as u32 });
            self.fresh.push(Progress { unmet, cost: 0 });
            // Memory is slow at its first touch.
            self.progress.push(Progress { unmet, cost: 0 });
            if self.fresh.len().is_multiple_of(CHUNK) {
                self.pay(4 * CHUNK).await;
            }
        }
        self.labels.resize(self.rules.consumers.len() as usize, Label::NONE);
        self.steps += 4 * (count % CHUNK);
        self.is_priced = true;
    }
}
