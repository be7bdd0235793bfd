//! The queues of one best-first search, which take turns. Successors wait here ungenerated.

use crate::base::{OpenList, Random};
use crate::heuristic::{NodeId, Queue, UNRANKED};
use crate::task::ActionId;

/// A way on from a node.
#[derive(Clone, Copy)]
pub enum Edge {
    /// An action, with the number of its choice of duration.
    One(ActionId, u8),
    Every,
    Any,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub node: NodeId,
    pub edge: Edge,
    lane: usize,
    key: u64,
}

struct Lane {
    queue: Queue,
    /// The number of the evaluator that orders it.
    evaluator: usize,
    list: OpenList,
    turns: i64,
    least: u32,
}

pub struct Frontier {
    lanes: Vec<Lane>,
    pub random: Random,
}

/// The extra turns of the preferred queues whenever a value that orders one of them falls.
const BOOST: i64 = 100;
const EVERY: u32 = u32::MAX;
const ANY: u32 = u32::MAX - 1;

impl Frontier {
    pub fn new(random: Random) -> Self {
        Self { lanes: Vec::new(), random }
    }

    pub fn add_queues(&mut self, evaluator: usize, queues: &[Queue]) {
        let lane = |&queue| Lane { queue, evaluator, list: OpenList::default(), turns: 0, least: u32::MAX };
        self.lanes.extend(queues.iter().map(lane));
    }

    pub fn bytes(&self) -> u64 {
        self.lanes.iter().map(|lane| 16 * u64::from(lane.list.len())).sum()
    }

    /// Queues a node's successors, given each evaluator's value. True if one that orders a preferred queue is the
    /// least so far.
    pub fn open(&mut self, node: NodeId, values: &[u32], preferred: &[ActionId]) -> bool {
        let mut progress = false;
        for index in 0..self.lanes.len() {
            let lane = &mut self.lanes[index];
            let value = values[lane.evaluator];
            let key = u64::from(value) << 32 | u64::from(node);
            match lane.queue {
                _ if value == UNRANKED => {}
                Queue::All => self.push(index, key, Edge::Every),
                Queue::Sample => self.push(index, key, Edge::Any),
                Queue::Preferred => {
                    progress |= value < lane.least;
                    lane.least = value.min(lane.least);
                    preferred.iter().for_each(|&action| self.push(index, key, Edge::One(action, 0)));
                }
            }
        }
        for lane in self.lanes.iter_mut().filter(|lane| progress && lane.queue == Queue::Preferred) {
            lane.turns -= BOOST;
        }
        progress
    }

    /// Queues another edge of the entry's node, where that entry was.
    pub fn requeue(&mut self, entry: Entry, edge: Edge) {
        self.push(entry.lane, entry.key, edge);
    }

    pub fn pop(&mut self) -> Option<Entry> {
        let waiting = self.lanes.iter_mut().enumerate().filter(|(_, lane)| lane.list.len() > 0);
        let (index, lane) = waiting.min_by_key(|(_, lane)| lane.turns)?;
        let (key, item) = lane.list.pop()?;
        let edge = match item as u32 {
            EVERY => Edge::Every,
            ANY => Edge::Any,
            action => Edge::One(ActionId(action), (item >> 32) as u8),
        };
        Some(Entry { node: NodeId(key as u32), edge, lane: index, key })
    }

    /// Counts a turn for the entry's queue: only an evaluation does. Sampling gets half a share.
    pub fn used(&mut self, entry: Entry) {
        let lane = &mut self.lanes[entry.lane];
        lane.turns += if lane.queue == Queue::Sample { 2 } else { 1 };
    }

    /// A node's edges leave a queue in random order.
    fn push(&mut self, lane: usize, key: u64, edge: Edge) {
        let item = match edge {
            Edge::One(action, choice) => u64::from(choice) << 32 | u64::from(action),
            Edge::Every => EVERY.into(),
            Edge::Any => ANY.into(),
        };
        self.lanes[lane].list.push(key, self.random.bits() << 40 | item);
    }
}
