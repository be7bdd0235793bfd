//! The additive exploration, which gives each proposition its cheapest supporter.

use super::{CEILING, Gap, Label, RelaxedPlan, UNREACHED, Yield, times};
use crate::analysis::relaxation::{Help, OperatorId, Proposition, Rules, Trend};
use crate::base::{RadixHeap, numbered};
use crate::task::{ComparisonId, State};

/// Puts an indirect achiever behind all direct ones.
const LAST_RESORT: u32 = 1 << 20;

impl RelaxedPlan<'_> {
    pub(super) fn begin(&mut self, state: &State) {
        let (graph, task) = (self.graph, &*self.graph.task);
        self.progress.clone_from(&self.fresh);
        self.labels.fill(Label::NONE);
        self.queue.clear();
        self.trial.copy_from_slice(&state.values);
        let mut holding = std::mem::take(&mut self.holding);
        holding.clear();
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
        holding.reverse();
        self.holding = holding;
    }

    /// Explores until the goal's label is final, which it is once the queue has passed its cost. For a
    /// number that no proposition has, that is to the end. False if `steps` reaches `most_steps` before.
    pub(super) fn settle(&mut self, goal: Proposition, most_steps: usize, state: &State) -> bool {
        while self.steps < most_steps {
            let (cost, proposition) = match self.holding.pop() {
                Some(proposition) => (0, proposition),
                None => {
                    let limit = self.labels.get(goal as usize).map_or(UNREACHED, |label| label.cost);
                    let Some(entry) = self.queue.pop_below(limit) else { return true };
                    self.steps += Rules::SIZE_OF_PROPOSITION;
                    entry
                }
            };
            if self.labels[proposition as usize].cost == cost {
                self.notify(proposition, cost, state);
            }
        }
        false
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

    pub(super) fn fire(&mut self, rule: u32, depth: u32, cost: u32, state: &State) {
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

    pub(super) fn try_out(&mut self, operator: OperatorId, state: &State) {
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
pub fn reach(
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
