//! Plan neighbourhood graph search (Nakhost and Müller's Aras): grow the graph of states around a
//! plan, and take the cheapest path through it.

use crate::base::{Chunks, OpenList};
use crate::search::{Draft, Registry, Space, StateId, apply_work};
use crate::task::{ActionId, Executor};

const EDGE_BYTES: u64 = 12;
/// A vertex, and its entry in the open list.
const VERTEX_BYTES: u64 = 24 + 16;

#[derive(Clone, Copy)]
struct Edge {
    to: StateId,
    action: ActionId,
    price: u32,
}

#[derive(Clone, Copy)]
struct Vertex {
    /// Its edges, as a range.
    first: u32,
    end: u32,
    distance: u32,
    parent: StateId,
    action: ActionId,
    goal: bool,
}

const UNSEEN: Vertex =
    Vertex { first: 0, end: 0, distance: u32::MAX, parent: StateId(0), action: ActionId::NONE, goal: false };

/// The path of least price in a graph grown with about `work` units. `None` if memory is short.
pub async fn search<'a>(space: &'a Space<'a>, plan: &[ActionId], work: u64) -> Option<Vec<ActionId>> {
    let (mut vertices, edges) = grow(space, plan, work as usize).await?;
    let mut open = OpenList::default();
    vertices[0].distance = 0;
    open.push(0, 0);
    let mut last = loop {
        let (distance, id) = open.pop()?;
        let (id, vertex): (StateId, Vertex) = (StateId(id as u32), vertices[id as u32]);
        if vertex.goal {
            break id;
        }
        if distance > u64::from(vertex.distance) {
            continue;
        }
        for index in vertex.first..vertex.end {
            let Edge { to, action, price } = edges[index];
            let (distance, next) = (vertex.distance.saturating_add(price), &mut vertices[to]);
            if distance < next.distance {
                *next = Vertex { distance, parent: id, action, ..*next };
                if next.goal || next.first < next.end {
                    open.push(u64::from(distance), u64::from(to));
                }
            }
        }
        space.meter.spend(2 + (vertex.end - vertex.first) as usize / 4).await;
    };
    let mut path = Vec::new();
    while last != StateId(0) {
        path.push(vertices[last].action);
        last = vertices[last].parent;
    }
    path.reverse();
    Some(path)
}

/// Expands states breadth first from all of the plan's.
async fn grow<'a>(
    space: &'a Space<'a>,
    plan: &[ActionId],
    work: usize,
) -> Option<(Chunks<Vertex>, Chunks<Edge>)> {
    let task = space.task;
    let (mut registry, mut lease) = (Registry::new(task, space.memory, VERTEX_BYTES), space.memory.lease());
    let (mut vertices, mut edges) = (Chunks::default(), Chunks::default());
    let mut draft = Draft::new(space);
    for index in 0..=plan.len() {
        if registry.insert(&draft.state)?.1 {
            vertices.push(Vertex { goal: task.holds(task.goal, &draft.state), ..UNSEEN });
        }
        plan.get(index).map(|&action| draft.take(action));
        space.meter.spend(registry.work_per_state()).await;
    }
    let (own, mut spent) = (registry.len(), 0);
    let (mut executor, mut actions) = (Executor::new(task), Vec::new());
    let (mut state, mut next) = (task.initial.clone(), task.initial.clone());
    let mut id = 0;
    while id < own || (id < registry.len() && spent < work) {
        registry.load(StateId(id), &mut state);
        space.meter.charge(space.successors.applicable(&state, &mut actions));
        let (first, before) = (edges.len(), task.cost_of(&state.values, 0.0));
        for &action in &actions {
            let units = registry.work_per_state() + apply_work(task, action);
            spent += units;
            space.meter.spend(units).await;
            next.copy_from(&state);
            let Some(duration) = executor.apply(action, &mut next) else { continue };
            let (to, fresh) = registry.insert(&next)?;
            if fresh {
                vertices.push(Vertex { goal: task.holds(task.goal, &next), ..UNSEEN });
            }
            let added = task.cost_of(&next.values, if task.temporal { duration } else { 1.0 }) - before;
            edges.push(Edge {
                to,
                action,
                price: ((16.0 * added * space.prices.scale) as u32).saturating_add(1),
            });
        }
        (vertices[id].first, vertices[id].end) = (first, edges.len());
        lease.resize(EDGE_BYTES * u64::from(edges.len())).then_some(())?;
        id += 1;
    }
    Some((vertices, edges))
}
