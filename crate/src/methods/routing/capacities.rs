//! Capacity resources, so that an insertion avoids the stretches where a carrier is full. Each is a
//! fluent that operators change by constants, or a variable that they step up and down.

use super::candidate::Candidate;
use super::distances::Distances;
use super::graph::Graph;
use crate::analysis::{ValueId, VariableId};
use crate::task::ActionId;

/// What an operator does to a resource, and the levels at which it may.
#[derive(Clone, Copy)]
struct Load {
    /// A variable, or the number of variables plus a fluent.
    resource: u32,
    change: f32,
    least: f32,
    most: f32,
}

/// Enough for an arm and a weight limit.
type Loads = [Load; 2];
const NO_RESOURCE: u32 = u32::MAX;
const UNSTUDIED: u32 = u32::MAX;
const UNLOADED: Load =
    Load { resource: NO_RESOURCE, change: 0.0, least: f32::NEG_INFINITY, most: f32::INFINITY };

pub struct Capacities<'a> {
    graph: &'a Graph<'a>,
    /// For each operator, an index into `loads`, once it has been asked for.
    known: Vec<u32>,
    loads: Vec<Loads>,
    /// The operators whose profiles are in `blocked`, one row of the candidate's positions each.
    profiled: Vec<(ActionId, usize)>,
    /// Running counts of the positions at which an operator would not fit.
    blocked: Vec<u32>,
}

/// Where one leg may go, and how far the load of the leg before it may be carried.
#[derive(Clone, Copy)]
pub struct Limits<'a> {
    held: &'a [u32],
    own: &'a [u32],
}

impl Limits<'_> {
    #[inline]
    pub fn can_hold(self, from: u32, to: u32) -> bool {
        self.held.is_empty() || to < from || self.held[to as usize + 1] == self.held[from as usize]
    }

    #[inline]
    pub fn can_start(self, position: u32) -> bool {
        self.own.is_empty() || self.own[position as usize + 1] == self.own[position as usize]
    }
}

impl<'a> Capacities<'a> {
    pub fn new(graph: &'a Graph<'a>) -> Self {
        let known = vec![UNSTUDIED; graph.task.actions.len()];
        Self { graph, known, loads: vec![[UNLOADED; 2]], profiled: Vec::new(), blocked: Vec::new() }
    }

    /// Must be called when the candidate has changed.
    pub fn forget(&mut self) {
        self.profiled.clear();
        self.blocked.clear();
    }

    #[inline]
    pub fn limits(
        &mut self,
        previous: ActionId,
        id: ActionId,
        candidate: &Candidate,
        distances: &mut Distances,
    ) -> Limits<'_> {
        let (earlier, own) = (self.loads_of(previous), self.loads_of(id));
        if earlier == 0 && own == 0 {
            return Limits { held: &[], own: &[] };
        }
        let [earlier, own] = [earlier, own].map(|index| self.loads[index as usize]);
        let undone = |load: &Load| {
            load.resource != NO_RESOURCE
                && own.iter().any(|each| each.resource == load.resource && each.change == -load.change)
        };
        let (held, own) = match earlier.iter().any(undone) {
            true => (self.profile(previous, earlier, candidate, distances), 0..0),
            false => (0..0, self.profile(id, own, candidate, distances)),
        };
        Limits { held: &self.blocked[held], own: &self.blocked[own] }
    }

    fn profile(
        &mut self,
        id: ActionId,
        loads: Loads,
        candidate: &Candidate,
        distances: &mut Distances,
    ) -> std::ops::Range<usize> {
        let length = candidate.waypoints.len() + 2;
        if loads.iter().all(|load| load.least == UNLOADED.least && load.most == UNLOADED.most) {
            return 0..0;
        }
        if let Some(&(_, first)) = self.profiled.iter().find(|each| each.0 == id) {
            return first..first + length;
        }
        let first = self.blocked.len();
        self.profiled.push((id, first));
        self.blocked.push(0);
        let (mut levels, mut count) = ([0.0; 2], 0);
        for operator in candidate.waypoints.iter().map(|waypoint| waypoint.operator).chain([ActionId::NONE]) {
            count += u32::from(
                (0..2).any(|each| levels[each] < loads[each].least || levels[each] > loads[each].most),
            );
            self.blocked.push(count);
            let index = self.loads_of(operator);
            for other in &self.loads[index as usize] {
                for (level, load) in levels.iter_mut().zip(&loads) {
                    *level += if load.resource == other.resource { other.change } else { 0.0 };
                }
            }
        }
        distances.effort += length / 2;
        first..first + length
    }

    /// An index into `loads`; 0 for an operator that touches no resource.
    #[inline(always)]
    fn loads_of(&mut self, id: ActionId) -> u32 {
        match self.known.get(id.index()) {
            None => 0,
            Some(&UNSTUDIED) => self.study(id),
            Some(&index) => index,
        }
    }

    /// Levels are counted from the initial state's.
    #[cold]
    fn study(&mut self, id: ActionId) -> u32 {
        let (graph, task) = (self.graph, self.graph.task);
        let action = task.action(id);
        let numeric = task
            .numeric_effects(action)
            .filter(|effect| effect.fluent < task.first_tally)
            .filter_map(|effect| {
                let resource = graph.variables.len() as u32 + effect.fluent.0;
                let mut load = Load { resource, change: task.constant_change(effect)? as f32, ..UNLOADED };
                // A fluent that something else refills, as refuelling does, is no fixed capacity.
                let thresholds =
                    task[action.pre.numeric].iter().map(|&each| graph.resources.thresholds[each]);
                for threshold in thresholds
                    .filter(|each| each.fluent == effect.fluent && !graph.resources.is_refilled(each.fluent))
                {
                    let bound = (threshold.bound - task.initial.values[effect.fluent]) as f32;
                    if threshold.at_least { load.least = bound } else { load.most = bound }
                }
                Some(load)
            });
        let stepped = graph.conditions(id).iter().filter_map(|condition| {
            let after = graph.value_after(id, condition.variable);
            let rank = |value| self.rank(condition.variable, value);
            let (top, initial) =
                (self.top_rank(condition.variable)?, rank(graph.variables.initial[condition.variable])?);
            let change = rank(after)? - rank(condition.value)?;
            let (least, most) = (-initial - change.min(0.0), top - initial - change.max(0.0));
            (change != 0.0).then_some(Load { resource: condition.variable.0, change, least, most })
        });
        let mut found = numeric.chain(stepped);
        let loads = [found.next(), found.next()];
        let index = if loads[0].is_none() { 0 } else { self.loads.len() as u32 };
        if index > 0 {
            self.loads.push(loads.map(|load| load.unwrap_or(UNLOADED)));
        }
        self.known[id] = index;
        index
    }

    /// The variable's values from one end to the other, if its graph is a two-way chain and no goal names it.
    fn chain(&self, variable: VariableId) -> Option<impl Iterator<Item = ValueId> + use<'a>> {
        let graph = self.graph;
        let values = graph.variables.values(variable);
        let two_way = |from| {
            graph.arcs[from].len() <= 2
                && graph.arcs[from].iter().all(|arc| graph.arc_between(arc.to, from).is_some())
        };
        let has_goal = || {
            graph.task[graph.task.goal.positive]
                .iter()
                .filter_map(|fact| graph.variables.of_fact.get(fact.index()))
                .any(|goal| goal.variable == variable)
        };
        let end = values.clone().find(|&value| graph.arcs[value].len() == 1)?;
        (values.clone().all(two_way) && !has_goal()).then(|| {
            let step = move |&(behind, here): &(ValueId, ValueId)| {
                Some((here, graph.arcs[here].iter().find(|arc| arc.to != behind)?.to))
            };
            std::iter::successors(Some((ValueId::NONE, end)), step).map(|(_, here)| here)
        })
    }

    fn rank(&self, variable: VariableId, value: ValueId) -> Option<f32> {
        self.chain(variable)?.position(|each| each == value).map(|rank| rank as f32)
    }

    fn top_rank(&self, variable: VariableId) -> Option<f32> {
        Some(self.chain(variable)?.count() as f32 - 1.0)
    }
}
