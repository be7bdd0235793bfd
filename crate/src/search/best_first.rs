//! Best-first search, from greedy to weighted A*, with deferred evaluation, preferred actions and
//! lookahead. A walker says what the paths are, and evaluators say which to follow.

use super::frontier::{Edge, Entry, Frontier};
use super::guide::Guide;
use super::lookahead::Lookahead;
use super::walker::{Position, Walker};
use super::{Registry, Settings, Space, StateId};
use crate::base::{Chunks, Lease, Random};
use crate::heuristic::{Evaluator, FactRecords, NodeId, Queue, RelaxedPlan, Types, Visit};
use crate::task::{ActionId, Condition};
use std::cell::Cell;

const NODE_BYTES: u64 = 24;

#[derive(Clone, Copy)]
struct Node {
    state: StateId,
    position: Position,
    /// The sum of its actions' prices.
    price: f64,
}

/// Why a search has stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    /// The walker is at the end of one.
    Plan,
    Exhausted,
    /// Of memory.
    Short,
    Stalled,
}

pub struct BestFirst<'a, 'h, W> {
    space: &'a Space<'a>,
    settings: Settings,
    goal: Vec<Condition>,
    pub walker: W,
    /// The first evaluator, whose relaxed plan the lookahead follows, and the others.
    guide: Guide<'a, 'h>,
    others: Vec<Box<dyn Evaluator + 'a>>,
    lookahead: Lookahead<'a>,
    registry: Registry,
    /// By state, the least burden with which it has been reached.
    burdens: Chunks<f64>,
    nodes: Chunks<Node>,
    frontier: Frontier,
    actions: Vec<ActionId>,
    values: Vec<u32>,
    lease: Lease,
    /// The least estimate so far, and its node.
    closest: Option<(u32, NodeId)>,
    /// The work done since that was found, and how much of it is tolerated.
    stalled: u64,
    patience: u64,
    /// Paths that cost this much are given up.
    pub bound: f64,
    /// Set whenever it comes closer to the goal than before.
    pub has_gained: Option<&'a Cell<bool>>,
}

impl<'a, 'h, W: Walker> BestFirst<'a, 'h, W> {
    /// A search for plans that go on from where the walker is.
    pub fn new(
        space: &'a Space<'a>,
        heuristic: &'h mut RelaxedPlan<'a>,
        walker: W,
        settings: Settings,
        random: &mut Random,
    ) -> Self {
        let guide = Guide::new(space, heuristic, settings, random);
        let mut frontier = Frontier::new(random.fork());
        frontier.add_queues(0, &[Queue::All, Queue::Preferred]);
        let mut search = Self {
            space,
            settings,
            goal: vec![space.task.goal],
            walker,
            lookahead: Lookahead::new(space, guide.order, settings),
            guide,
            others: Vec::new(),
            registry: Registry::new(space.task, space.memory, 8),
            burdens: Chunks::default(),
            nodes: Chunks::default(),
            frontier,
            actions: Vec::new(),
            values: Vec::new(),
            lease: space.memory.lease(),
            closest: None,
            stalled: 0,
            patience: u64::MAX,
            bound: f64::INFINITY,
            has_gained: None,
        };
        if settings.explore {
            search.add(FactRecords::new(space.task));
            search.add(Types::new(random.fork()));
        }
        search
    }

    /// Puts these literals in place of the task's goal, before a search begins that aims at all at once.
    pub fn aim_at(&mut self, literals: Vec<Condition>) {
        self.guide.goals.clone_from(&literals);
        self.goal = literals;
    }

    /// Adds an evaluator with its queues, before the search begins.
    pub fn add(&mut self, evaluator: impl Evaluator + 'a) {
        debug_assert_eq!(self.nodes.len(), 0);
        self.frontier.add_queues(1 + self.others.len(), evaluator.queues());
        self.others.push(Box::new(evaluator));
    }

    pub fn evaluation_work(&self) -> u64 {
        self.guide.heuristic.evaluation_work()
    }

    /// Goes on to the next plan, unless `patience` units of work pass without a lower estimate.
    pub async fn next_plan(&mut self, patience: u64) -> End {
        (self.patience, self.stalled) = (patience, 0);
        if self.registry.len() == 0 {
            self.guide.prepare(&mut self.frontier.random).await;
            if let Err(end) = self.descend(NodeId::NONE, 0.0).await {
                return end;
            }
        }
        while let Some(entry) = self.frontier.pop() {
            if let Err(end) = self.expand(entry).await {
                return end;
            }
        }
        End::Exhausted
    }

    /// Takes the walker to the least estimate, if there has been any.
    pub async fn go_to_closest(&mut self) -> bool {
        let Some((_, node)) = self.closest else { return false };
        self.registry.load(self.nodes[node].state, self.walker.state_mut());
        self.walker.return_to(self.nodes[node].position).await
    }

    async fn expand(&mut self, entry: Entry) -> Result<(), End> {
        let meter = self.space.meter;
        meter.spend(2).await;
        self.stalled += 8;
        if self.stalled > self.patience {
            return Err(End::Stalled);
        }
        if let Edge::One(action, choice) = entry.edge {
            return self.generate(entry, action, choice).await;
        }
        self.registry.load(self.nodes[entry.node].state, self.walker.state_mut());
        meter.charge(self.space.successors.applicable(self.walker.state(), &mut self.actions));
        if let Edge::Any = entry.edge {
            let Some(action) = self.frontier.random.pick(&self.actions) else { return Ok(()) };
            return self.generate(entry, action, 0).await;
        }
        if self.settings.eager {
            for action in self.actions.clone() {
                self.generate(entry, action, 0).await?;
            }
        } else {
            meter.charge(self.actions.len() / 3);
            self.actions.iter().for_each(|&action| self.frontier.requeue(entry, Edge::One(action, 0)));
        }
        Ok(())
    }

    async fn generate(&mut self, entry: Entry, action: ActionId, choice: u8) -> Result<(), End> {
        let (space, walker, node) = (self.space, &mut self.walker, self.nodes[entry.node]);
        self.registry.load(node.state, walker.state_mut());
        if self.guide.order.is_some_and(|order| !order.allows(space.task, action, walker.state()))
            || !walker.return_to(node.position).await
        {
            return Ok(());
        }
        if walker.has_choice_after(action, choice) {
            self.frontier.requeue(entry, Edge::One(action, choice + 1));
        }
        if walker.advance(action, choice) {
            let before = self.nodes.len();
            self.descend(entry.node, node.price + f64::from(space.prices.of_action[action])).await?;
            if self.nodes.len() > before {
                self.frontier.used(entry);
            } else {
                self.walker.retract();
            }
        }
        Ok(())
    }

    /// Opens the walker's state, and those that lookaheads then lead to.
    async fn descend(&mut self, mut parent: NodeId, mut price: f64) -> Result<(), End> {
        let (mut least, mut patience) = (u32::MAX, self.settings.lookahead);
        while let Some(node) = self.open(parent, price).await? {
            patience = if self.guide.estimate < least { self.settings.lookahead } else { patience - 1 };
            (least, parent) = (least.min(self.guide.estimate), node);
            if patience == 0 {
                break;
            }
            let (begun, heuristic) = (self.walker.position(), &*self.guide.heuristic);
            self.lookahead.load(heuristic.plan(), heuristic.refill(), &self.walker);
            price += self.lookahead.follow(&mut self.walker).await;
            // Ending an action may close a door for good, so the state before that is kept too.
            if self.walker.has_running() && self.walker.position() != begun {
                parent = self.open(parent, price).await?.unwrap_or(parent);
            }
            while self.walker.end_one() {
                price += self.lookahead.follow(&mut self.walker).await;
            }
            if self.walker.position() == begun {
                break;
            }
        }
        Ok(())
    }

    async fn open(&mut self, parent: NodeId, price: f64) -> Result<Option<NodeId>, End> {
        let node = self.evaluate(parent, price).await;
        let work = self.others.iter_mut().map(|other| other.take_work()).sum();
        self.stalled += work as u64 + self.guide.heuristic.take_work();
        self.space.meter.spend(work).await;
        node
    }

    /// Evaluates the walker's state and queues its successors, unless it is of no use.
    async fn evaluate(&mut self, parent: NodeId, price: f64) -> Result<Option<NodeId>, End> {
        let (Space { task, prices, meter, .. }, cost) = (*self.space, self.walker.cost());
        if prices.monotone && cost >= self.bound {
            return Ok(None);
        }
        if cost < self.bound && self.goal.iter().all(|&part| task.holds(part, self.walker.state())) {
            return Err(End::Plan);
        }
        let price = if task.temporal || cost.is_nan() { price } else { cost * prices.scale };
        let Some(id) = self.register(price, cost)? else { return Ok(None) };
        let (node, position, state) = (NodeId(self.nodes.len()), self.walker.position(), self.walker.state());
        let (depth, schedule, mut bytes) = (position.length, self.walker.schedule(), self.walker.bytes());
        self.actions.clear();
        self.values.clear();
        let visit = Visit { node, parent, state, depth, price, schedule, values: &[] };
        let Some(value) = self.guide.evaluate(&visit).await else { return Ok(None) };
        self.values.push(value);
        if !self.settings.eager {
            self.guide.prefer(state, &mut self.actions);
        }
        for evaluator in &mut self.others {
            let visit = Visit { values: &self.values, ..visit };
            let Some(value) = evaluator.evaluate(&visit) else { return Ok(None) };
            self.values.push(value);
            if !self.settings.eager {
                evaluator.prefer(state, &mut self.actions);
            }
            bytes += evaluator.bytes();
        }
        meter.charge(4 + self.guide.heuristic.plan().len() / 6 + self.actions.len() / 2);
        self.nodes.push(Node { state: id, position, price });
        if self.closest.is_none_or(|closest| self.guide.estimate < closest.0) {
            (self.closest, self.stalled) = (Some((self.guide.estimate, node)), 0);
        }
        if self.frontier.open(node, &self.values, &self.actions) {
            self.has_gained.inspect(|flag| flag.set(true));
        }
        bytes += NODE_BYTES * u64::from(self.nodes.len()) + self.frontier.bytes();
        if self.lease.resize(bytes) { Ok(Some(node)) } else { Err(End::Short) }
    }

    /// The walker's state, unless it is known and this path to it is no better in a way that matters.
    fn register(&mut self, price: f64, cost: f64) -> Result<Option<StateId>, End> {
        let (prices, walker) = (self.space.prices, &self.walker);
        self.space.meter.charge(self.registry.work_per_state());
        let (state, fresh) = self.registry.insert(walker.state()).ok_or(End::Short)?;
        let spent = || price + if prices.minds_makespan { 16.0 * prices.scale * cost } else { 0.0 };
        let burden =
            walker.burden(price, cost).or((self.settings.weight_of_g > 0.0).then(spent)).unwrap_or(0.0);
        if fresh {
            self.burdens.push(burden);
        } else if burden < self.burdens[state] - 1.0 {
            self.burdens[state] = burden;
            self.registry.set_tallies(state, walker.state());
        } else {
            return Ok(None);
        }
        Ok(Some(state))
    }
}
