//! The relaxed-plan heuristic.

mod costs;
mod exploration;
mod extraction;
mod timing;

use crate::analysis::relaxation::{Factoring, OperatorId, Proposition, Relaxation, Rules};
use crate::base::{Meter, RadixHeap};
use crate::task::{ActionId, ComparisonId, Condition, FactId, State};
use timing::Timing;

const STEPS_PER_UNIT: usize = 48;
const UNREACHED: u32 = u32::MAX;
const NO_OPERATOR: OperatorId = OperatorId::MAX;
/// Costs are capped here, so that a sum of two never overflows.
const CEILING: u32 = 1 << 30;
/// An exploration pauses after about a fifth of a millisecond.
const PAUSE_STEPS: usize = 2_000 * STEPS_PER_UNIT;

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
    meter: &'a Meter,
    /// What the exploration runs on: the factoring's rules, or without one the operators themselves.
    rules: &'a Rules,
    factoring: Option<&'a Factoring>,
    /// By operator; `UNREACHED` for a forbidden one.
    costs: Vec<u32>,
    /// Whether the three lists by rule follow from the costs.
    is_priced: bool,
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
    /// What holds in the state, and has not yet been passed on to its consumers.
    holding: Vec<Proposition>,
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
    /// The steps that are not yet paid for, and the work since `take_work`.
    steps: usize,
    work: u64,
}

impl<'a> RelaxedPlan<'a> {
    /// It needs `set_costs` before its first evaluation.
    pub fn new(graph: &'a Relaxation, meter: &'a Meter) -> Self {
        let (task, propositions) = (&*graph.task, graph.propositions as usize);
        Self {
            graph,
            meter,
            is_priced: false,
            holding: Vec::new(),
            work: 0,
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
        }
    }

    /// Roughly the units of work in one evaluation.
    pub fn evaluation_work(&self) -> u64 {
        (self.rules.size() + Rules::SIZE_OF_PROPOSITION * self.rules.consumers.len() as usize) as u64
            / STEPS_PER_UNIT as u64
    }

    /// The cost of a relaxed plan from `state` to the goal's `parts` and to `facts`. `None` proves that no sequence
    /// of the allowed actions gets there.
    pub async fn evaluate(&mut self, state: &State, parts: &[Condition], facts: &[FactId]) -> Option<u32> {
        self.plan.drain(..).for_each(|step| self.places[step.action] = 0);
        self.goals.clear();
        self.goals.extend(facts.iter().map(|fact| fact.0));
        parts.iter().for_each(|&part| self.graph.translate(part, &mut self.goals));
        if !self.is_priced {
            self.price_rules().await;
        }
        self.begin(state);
        let mut settled = 0;
        while let Some(&goal) = self.goals.get(settled) {
            if !self.settle(goal, PAUSE_STEPS, state) {
                self.pay(0).await;
            } else if self.labels[goal as usize].cost == UNREACHED {
                break;
            } else {
                settled += 1;
            }
        }
        let estimate = (settled == self.goals.len()).then(|| self.extract(state));
        self.pay(0).await;
        estimate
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

    /// The units of work that it has spent since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    /// Spends the steps so far, and these.
    fn pay(&mut self, steps: usize) -> impl Future<Output = ()> + use<'a> {
        let units = 1 + (std::mem::take(&mut self.steps) + steps) / STEPS_PER_UNIT;
        self.work += units as u64;
        self.meter.spend(units)
    }
}

fn times(cost: u32, repetitions: u32) -> u32 {
    cost.saturating_mul(repetitions).min(CEILING)
}
