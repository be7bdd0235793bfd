//! The base planner, which plays the part of MIPS: weighted A* on sequences of whole actions, guided by
//! the numeric relaxed plan. A successor outside the relaxed plan is evaluated only when its turn comes.

use super::costs::Costs;
use super::sequence::Sequence;
use crate::base::{Chunks, Lease, OpenList, Random};
use crate::heuristic::{RelaxedPlan, RelaxedStep};
use crate::run::Run;
use crate::search::{Registry, Space, StateId};
use crate::task::{ActionId, Condition, Executor, FactId, State};

/// The weight on the heuristic, as in MIPS.
pub const WEIGHT: f64 = 2.0;
/// What one action costs in the relaxation, whose costs are whole numbers.
const ACTION_COST: f64 = 1000.0;
/// Until it is evaluated, a successor outside the relaxed plan counts as this much worse than its parent.
const UNHELPFUL: f64 = 2.0;
const NO_ACTION: ActionId = ActionId::NONE;
const NODE_BYTES: u64 = 32;

/// What one search is for. All its figures are in actions.
pub trait Objective {
    /// A condition to reach, and further facts.
    fn target(&self) -> (Condition, &[FactId]);

    fn allows(&self, _action: ActionId) -> bool {
        true
    }

    /// What the action adds to the cost of a relaxed plan.
    fn surcharge(&self, _action: ActionId) -> f64 {
        0.0
    }

    /// What is added to the heuristic value of `state`, a successor of `parent`.
    fn bias(&mut self, _parent: &State, _state: &State, _relaxed: &[RelaxedStep]) -> f64 {
        0.0
    }

    /// What ending in this state costs, if the search may end short of its target.
    fn shortfall(&self, _state: &State) -> Option<f64> {
        None
    }
}

impl Objective for Condition {
    fn target(&self) -> (Condition, &[FactId]) {
        (*self, &[])
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Reached,
    OutOfEvaluations,
    /// Of states to try, or of memory.
    Exhausted,
}

#[derive(Clone, Copy)]
struct Node {
    parent: StateId,
    action: ActionId,
    cost: f32,
    heuristic: f32,
    /// Where its helpful actions end in `Frontier::helpful`; they begin where the previous node's end.
    helpful_end: u32,
}

/// One search's states. An open entry is a node, or a node and an action that has yet to be applied.
struct Frontier {
    registry: Registry,
    nodes: Chunks<Node>,
    helpful: Chunks<ActionId>,
    open: OpenList,
    lease: Lease,
    weight: f64,
    /// The cheapest place to end so far, with its cost.
    best: Option<(StateId, f64)>,
}

pub struct BasePlanner<'a> {
    run: &'a Run<'a>,
    space: &'a Space<'a>,
    costs: Costs<'a>,
    heuristic: RelaxedPlan<'a>,
    executor: Executor<'a>,
    random: Random,
    /// The state being expanded, and its successor.
    parent: State,
    state: State,
}

impl<'a> BasePlanner<'a> {
    pub fn new(run: &'a Run<'a>, space: &'a Space<'a>) -> Self {
        let task = space.task;
        Self {
            run,
            space,
            costs: Costs::unit(space),
            heuristic: space.heuristic(),
            executor: Executor::new(task),
            random: run.random(0xba5e),
            parent: task.initial.clone(),
            state: task.initial.clone(),
        }
    }

    /// Once there is a plan, gives the searches that follow other costs, so that they find other plans.
    pub fn vary_costs(&mut self) {
        if self.run.best().is_some() {
            self.costs.redraw(&mut self.random);
        }
    }

    /// The relaxed plan from the initial state to the whole goal.
    pub async fn relaxed_plan(&mut self) -> Vec<ActionId> {
        let task = self.run.task;
        self.set_costs(&task.goal).await;
        self.heuristic.evaluate(&task.initial, &[task.goal], &[]).await;
        self.heuristic.plan().iter().map(|step| step.action).collect()
    }

    /// Extends `sequence` to the objective's target or, where the objective prices a shortfall, to the
    /// cheapest state met. Otherwise a search that fails leaves it as it was.
    pub async fn extend(
        &mut self,
        sequence: &mut Sequence<'a>,
        objective: &mut dyn Objective,
        weight: f64,
        evaluations: u32,
    ) -> Ending {
        if self.reaches(&sequence.draft.state, objective) {
            return Ending::Reached;
        }
        self.set_costs(objective).await;
        let mut frontier = Frontier {
            registry: Registry::new(self.run.task, self.run.memory, NODE_BYTES),
            nodes: Chunks::default(),
            helpful: Chunks::default(),
            open: OpenList::default(),
            lease: self.run.memory.lease(),
            weight,
            best: None,
        };
        let ending = self.search(&mut frontier, sequence, objective, evaluations).await;
        for action in frontier.best.map(|(last, _)| frontier.path(last)).unwrap_or_default() {
            sequence.push(action);
            self.run.meter.spend(sequence.work_per_action()).await;
        }
        ending.unwrap_or(Ending::Exhausted)
    }

    async fn set_costs(&mut self, objective: &dyn Objective) {
        self.costs.shuffle_ties(&mut self.random);
        let mut allowed = 0;
        self.heuristic
            .set_costs(&mut |action| {
                objective.allows(action).then(|| {
                    allowed += 1;
                    (ACTION_COST * (self.costs.of(action) + objective.surcharge(action))) as u32
                })
            })
            .await;
        self.run.meter.spend(allowed / 6).await;
    }

    fn reaches(&self, state: &State, objective: &dyn Objective) -> bool {
        let (condition, facts) = objective.target();
        self.run.task.holds(condition, state) && facts.iter().all(|&fact| state.has(fact))
    }

    async fn search(
        &mut self,
        frontier: &mut Frontier,
        sequence: &Sequence<'a>,
        objective: &mut dyn Objective,
        evaluations: u32,
    ) -> Option<Ending> {
        let meter = self.run.meter;
        let (mut applicable, mut helpful) = (Vec::new(), Vec::new());
        self.parent.copy_from(&sequence.draft.state);
        self.generate(frontier, sequence, objective, StateId(0), NO_ACTION).await?;
        while frontier.nodes.len() < evaluations {
            meter.spend(2 + frontier.registry.work_per_state()).await;
            let (_, entry) = frontier.open.pop()?;
            let (id, action) = (StateId((entry >> 32) as u32), ActionId(entry as u32));
            frontier.registry.load(id, &mut self.parent);
            if action != NO_ACTION {
                self.generate(frontier, sequence, objective, id, action).await?;
                continue;
            }
            let node = frontier.nodes[id];
            if self.reaches(&self.parent, objective) {
                frontier.consider(id, 0.0);
                return Some(Ending::Reached);
            }
            let first = id.0.checked_sub(1).map_or(0, |previous| frontier.nodes[previous].helpful_end);
            helpful.clear();
            helpful.extend((first..node.helpful_end).map(|index| frontier.helpful[index]));
            meter.charge(self.space.successors.applicable(&self.parent, &mut applicable));
            for &action in applicable.iter() {
                if helpful.contains(&action) {
                    self.generate(frontier, sequence, objective, id, action).await?;
                } else if objective.allows(action) {
                    let guess = f64::from(node.heuristic) + UNHELPFUL;
                    let cost = f64::from(node.cost) + self.costs.of(action);
                    frontier.queue(id, action, cost, guess, &mut self.random);
                }
                meter.spend(1).await;
            }
            let entries = 16 * u64::from(frontier.open.len()) + 4 * u64::from(frontier.helpful.len());
            frontier.lease.resize(entries).then_some(())?;
        }
        Some(Ending::OutOfEvaluations)
    }

    /// Evaluates and queues a successor of `self.parent`, or that state itself. `None` if memory runs out.
    async fn generate(
        &mut self,
        frontier: &mut Frontier,
        sequence: &Sequence<'a>,
        objective: &mut dyn Objective,
        parent: StateId,
        action: ActionId,
    ) -> Option<()> {
        let meter = self.run.meter;
        meter.charge(sequence.work_per_action() + frontier.registry.work_per_state());
        self.state.copy_from(&self.parent);
        if action != NO_ACTION {
            let applies = self.executor.apply(action, &mut self.state).is_some();
            if !applies || !sequence.in_time(&|| [frontier.path(parent), vec![action]].concat(), meter) {
                return Some(());
            }
        }
        let (id, true) = frontier.registry.insert(&self.state)? else { return Some(()) };
        let (condition, facts) = objective.target();
        let estimate = self.heuristic.evaluate(&self.state, &[condition], facts).await;
        let relaxed = self.heuristic.plan();
        for step in relaxed.iter().filter(|step| step.depth == 0) {
            frontier.helpful.push(step.action);
        }
        // The surcharges have steered the choice of the relaxed plan; `bias` says what it then costs.
        let surcharge = |step: &RelaxedStep| f64::from(step.repetitions) * objective.surcharge(step.action);
        let plain =
            f64::from(estimate.unwrap_or(0)) / ACTION_COST - relaxed.iter().map(surcharge).sum::<f64>();
        let heuristic = plain.max(0.0) + objective.bias(&self.parent, &self.state, relaxed);
        let cost = if action == NO_ACTION {
            0.0
        } else {
            f64::from(frontier.nodes[parent].cost) + self.costs.of(action)
        };
        let helpful_end = frontier.helpful.len();
        frontier.nodes.push(Node {
            parent,
            action,
            cost: cost as f32,
            heuristic: heuristic as f32,
            helpful_end,
        });
        if let Some(shortfall) = objective.shortfall(&self.state) {
            frontier.consider(id, shortfall);
        }
        if estimate.is_some() {
            frontier.queue(id, NO_ACTION, cost, heuristic, &mut self.random);
        }
        meter.charge(2 + relaxed.len() / 2);
        Some(())
    }
}

impl Frontier {
    /// Ties are broken at random.
    fn queue(&mut self, id: StateId, action: ActionId, cost: f64, heuristic: f64, random: &mut Random) {
        let priority = (cost + self.weight * heuristic) * ACTION_COST;
        let key = (priority.round().min(1e14) as u64) << 16 | random.bits() >> 48;
        self.open.push(key, u64::from(id) << 32 | u64::from(action));
    }

    fn consider(&mut self, id: StateId, shortfall: f64) {
        let cost = f64::from(self.nodes[id].cost) + shortfall;
        if self.best.is_none_or(|(_, least)| cost < least) {
            self.best = Some((id, cost));
        }
    }

    fn path(&self, last: StateId) -> Vec<ActionId> {
        let nodes = std::iter::successors(Some(self.nodes[last]), |node| Some(self.nodes[node.parent]));
        let mut path: Vec<_> =
            nodes.map(|node| node.action).take_while(|&action| action != NO_ACTION).collect();
        path.reverse();
        path
    }
}
