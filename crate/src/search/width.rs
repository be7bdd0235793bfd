//! Best-first width search (Lipovetzky and Geffner). It favours states that are novel among
//! those with the same progress, and seldom needs the heuristic.

use super::sequential::STEP_BYTES;
use super::steering::numeric_distance;
use super::{End, Position, Registry, Sequential, Space, StateId, Walker};
use crate::analysis::GoalOrder;
use crate::base::{Chunks, Lease, OpenList, Random, mix, ones_of};
use crate::heuristic::{Novelty, RelaxedPlan, TABLE_BYTES};
use crate::task::{ActionId, State};
use std::cell::Cell;
use std::pin::pin;

/// The actions that a dive chooses among.
const MOST_OPTIONS: usize = 4;
/// Beyond this many, a row of pairs for each fact takes too long.
const MOST_FACTS: usize = 30_000;
/// A node, its entries in the open lists and its step.
const NODE_BYTES: u64 = 32 + 32 + STEP_BYTES;
/// The most steps in a row that are taken because there is no other.
const MOST_FORCED: u32 = 200;
/// It looks for such steps in this many states, and in a few more for each that it finds.
const FORCED_CREDIT: u32 = 500;

#[derive(Clone, Copy)]
struct Node {
    position: Position,
    /// The sum of its actions' prices.
    price: u32,
    unmet: u32,
    distance: f32,
    /// Which set of waypoints counts its progress; `None` once it has reached a further goal.
    route: Option<u16>,
    expanded: bool,
    /// Whether its facts are on record in its partition.
    is_measured: bool,
    /// The waypoints passed since, hashed to bits.
    passed: u64,
}

impl Node {
    fn partition(self) -> u64 {
        mix(u64::from(self.unmet) << 32 | u64::from(self.passed.count_ones()))
    }
}

pub struct WidthSearch<'a, 'h> {
    space: &'a Space<'a>,
    heuristic: &'h mut RelaxedPlan<'a>,
    pub walker: Sequential<'a>,
    random: Random,
    novelty: Novelty,
    registry: Registry,
    /// By state.
    nodes: Chunks<Node>,
    /// Novel states first, and states close to the goal first.
    open: [OpenList; 2],
    /// Sets of waypoints: the facts that a relaxed plan adds.
    routes: Vec<State>,
    order: Option<&'a GoalOrder>,
    forced_credit: u32,
    choices: Vec<ActionId>,
    /// The fewest unmet goals so far with the least distance, and the work done since.
    closest: (u32, f32),
    stalled: u64,
    lease: Lease,
    /// Whether it drops the states that are not novel.
    pub prunes: bool,
    /// Paths that cost this much are given up.
    pub bound: f64,
    /// Set whenever it comes closer to the goal than before.
    pub has_gained: Option<&'a Cell<bool>>,
}

impl<'a, 'h> WidthSearch<'a, 'h> {
    /// A search for a plan that goes on from where the walker is. `None` if the task is too large for it.
    pub async fn new(
        space: &'a Space<'a>,
        heuristic: &'h mut RelaxedPlan<'a>,
        walker: Sequential<'a>,
        ordered: bool,
        random: &mut Random,
    ) -> Option<Self> {
        let lease = space.memory.reserve(TABLE_BYTES).filter(|_| space.task.facts.len() <= MOST_FACTS)?;
        heuristic.set_factoring(space.analysis.factoring().await);
        let spread = [1, 8][random.below(2)];
        heuristic.set_durations(None);
        heuristic.set_costs(&mut |_| Some(8 + random.below(spread) as u32)).await;
        Some(Self {
            space,
            heuristic,
            walker,
            random: random.fork(),
            novelty: Novelty::new(space.relaxation, space.meter).await,
            registry: Registry::new(space.task, space.memory, NODE_BYTES),
            nodes: Chunks::default(),
            open: Default::default(),
            routes: Vec::new(),
            order: space.analysis.known_goal_order().filter(|_| ordered),
            forced_credit: FORCED_CREDIT,
            choices: Vec::new(),
            closest: (u32::MAX, 0.0),
            stalled: 0,
            lease,
            prunes: true,
            bound: f64::INFINITY,
            has_gained: None,
        })
    }

    /// Searches until `patience` units of work pass without its coming closer to the goal.
    pub async fn run(&mut self, patience: u64) -> End {
        let (position, unmet) =
            (self.walker.position(), self.space.unmet_goals(self.walker.state(), self.order));
        let root = Node {
            position,
            price: 0,
            unmet,
            distance: f32::MAX,
            route: None,
            expanded: false,
            is_measured: false,
            passed: 0,
        };
        if let Err(end) = self.keep(root, 1) {
            return end;
        }
        let (meter, mut parent, mut actions) = (self.space.meter, self.walker.state().clone(), Vec::new());
        for turn in [0, 1].into_iter().cycle() {
            // Every node is in both lists, so when one is empty all are expanded.
            let Some((_, id)) = self.open[turn].pop() else { break };
            let (result, work) =
                meter.measure(pin!(self.expand(StateId(id as u32), &mut parent, &mut actions))).await;
            self.stalled += work;
            match result {
                Err(end) => return end,
                Ok(()) if self.stalled > patience => return End::Stalled,
                Ok(()) => {}
            }
        }
        End::Exhausted
    }

    async fn expand(
        &mut self,
        id: StateId,
        state: &mut State,
        actions: &mut Vec<ActionId>,
    ) -> Result<(), End> {
        let Space { meter, successors, .. } = *self.space;
        meter.spend(3).await;
        if std::mem::replace(&mut self.nodes[id].expanded, true) {
            return Ok(());
        }
        let mut node = Node { expanded: false, ..self.nodes[id] };
        self.registry.load(id, state);
        if node.route.is_none() {
            node.route = self.plot_route(state).await?;
            if node.route.is_some() {
                self.dive(node, state.clone()).await?;
            }
        }
        let Some(route) = node.route else { return Ok(()) };
        meter.charge(successors.applicable(state, actions));
        self.random.shuffle(actions);
        for &action in actions.iter() {
            self.generate(node, route, state, action)?;
            meter.spend(self.novelty.take_work()).await;
        }
        Ok(())
    }

    /// Takes the action from a node, and then any that is the only one to apply: such a state is of no interest of
    /// its own. Unless that is of use, the walker forgets it again.
    fn step(&mut self, from: Node, state: &State, action: ActionId) -> Result<Option<Node>, End> {
        let (space, task, walker) = (self.space, self.space.task, &mut self.walker);
        walker.state_mut().copy_from(state);
        walker.jump_to(from.position);
        let (mut next, mut price, mut taken) = (Some(action), from.price, 0);
        while let Some(action) = next.take().filter(|&action| walker.advance(action, 0)) {
            (price, taken) = (price.saturating_add(space.prices.of_action[action]), taken + 1);
            if self.bound.is_finite() && walker.cost() >= self.bound {
                self.forget(from);
                return Ok(None);
            }
            if task.holds(task.goal, walker.state()) {
                return Err(End::Plan);
            }
            if self.forced_credit > 0 && taken < MOST_FORCED {
                space.meter.charge(space.successors.at_least(2, walker.state(), &mut self.choices));
                next = self.choices.first().copied().filter(|_| self.choices.len() == 1);
                self.forced_credit = self.forced_credit + 5 * u32::from(next.is_some()) - 1;
            }
        }
        Ok((taken > 0).then(|| {
            let (position, state) = (walker.position(), walker.state());
            let (unmet, distance) =
                (space.unmet_goals(state, self.order), numeric_distance(task, task.goal, state) as f32);
            Node { position, price, unmet, distance, ..from }
        }))
    }

    /// Forgets the walker's steps since the node.
    fn forget(&mut self, from: Node) {
        (from.position.length..self.walker.position().length).for_each(|_| self.walker.retract());
    }

    /// Takes actions that each meet a further goal for as long as there are any, and keeps where that leads. Of a
    /// few, it takes the one that leaves the fewest others, as Warnsdorff's rule does, lest that goal be cut off.
    async fn dive(&mut self, from: Node, mut state: State) -> Result<(), End> {
        let (mut node, mut options, mut onward) = (from, Vec::new(), Vec::new());
        loop {
            gainful(self.space, &state, &mut options);
            let mut best = (usize::MAX, ActionId::NONE);
            for &action in options.iter().take(MOST_OPTIONS) {
                let Some(next) = self.step(node, &state, action)? else { continue };
                if next.unmet < node.unmet {
                    gainful(self.space, self.walker.state(), &mut onward);
                    best = best.min((onward.len(), action));
                }
                self.forget(node);
                self.space.meter.spend(0).await;
            }
            let next = if best.1 == ActionId::NONE { None } else { self.step(node, &state, best.1)? };
            let Some(next) = next else { break };
            node = next;
            state.copy_from(self.walker.state());
        }
        if node.unmet + 1 < from.unmet {
            self.walker.state_mut().copy_from(&state);
            self.keep(Node { route: None, is_measured: false, ..node }, 1)?;
        }
        Ok(())
    }

    fn generate(&mut self, node: Node, route: u16, parent: &State, action: ActionId) -> Result<(), End> {
        let Some(mut child) = self.step(node, parent, action)? else { return Ok(()) };
        let state = self.walker.state();
        if child.unmet < node.unmet {
            (child.route, child.passed) = (None, 0);
        } else {
            let words = state.bits.iter().zip(&parent.bits).zip(&self.routes[usize::from(route)].bits);
            let reached = ones_of(words.map(|((now, before), route)| now & !before & route));
            reached.for_each(|fact| child.passed |= 1 << (mix(fact.into()) % 64));
        }
        let on_record = child.partition() == node.partition() && node.is_measured;
        let width =
            self.novelty.measure(child.partition(), child.distance, state, on_record.then_some(parent));
        if (self.prunes && width > 2) || !self.keep(Node { is_measured: true, ..child }, width)? {
            self.forget(node);
        }
        Ok(())
    }

    /// Queues the walker's state, unless it is known.
    fn keep(&mut self, node: Node, width: u64) -> Result<bool, End> {
        self.space.meter.charge(1 + self.registry.work_per_state());
        let (id, fresh) = self.registry.insert(self.walker.state()).ok_or(End::Short)?;
        if fresh {
            self.nodes.push(node);
            if (node.unmet, 1.01 * node.distance) < self.closest {
                (self.closest, self.stalled) = ((node.unmet, node.distance), 0);
                self.has_gained.inspect(|flag| flag.set(true));
            }
            let (unmet, id) = (u64::from(node.unmet).min(0xf_ffff), u64::from(id));
            self.open[0].push(width << 60 | unmet << 32 | u64::from(node.price), id);
            let (distance, ahead) =
                (u64::from(node.distance.to_bits()), u64::from(node.passed.count_zeros()));
            self.open[1].push(distance << 32 | unmet << 12 | width << 8 | ahead, id);
        }
        Ok(fresh)
    }

    /// `None` at a dead end.
    async fn plot_route(&mut self, state: &State) -> Result<Option<u16>, End> {
        let task = self.space.task;
        if self.heuristic.evaluate(state, &[task.goal], &[]).await.is_none() {
            return Ok(None);
        }
        let mut facts = task.no_facts();
        let adds = self.heuristic.plan().iter().flat_map(|step| &task[task.action(step.action).add]);
        adds.filter(|&&fact| !state.has(fact)).for_each(|&fact| facts.insert(fact));
        let route = u16::try_from(self.routes.len()).map_err(|_| End::Short)?;
        self.routes.push(facts);
        let bytes = TABLE_BYTES + 8 * (self.routes.len() * (8 + state.bits.len())) as u64;
        if self.lease.resize(bytes) { Ok(Some(route)) } else { Err(End::Short) }
    }
}

/// Replaces `actions` with those that apply and add a goal.
fn gainful(space: &Space, state: &State, actions: &mut Vec<ActionId>) {
    let task = space.task;
    space.meter.charge(space.successors.applicable(state, actions) + actions.len() / 4);
    actions.retain(|&action| {
        task[task.action(action).add].iter().any(|&fact| !state.has(fact) && task.is_goal(fact))
    });
}
