//! The task in SAS+ form: its operators, and each variable's domain transition graph.

use super::resources::Resources;
use super::roles::{Roles, Style};
use crate::analysis::{Analysis, Literal, Objective, ValueId, VariableId, Variables};
use crate::base::{Id, Lists, Meter, ids};
use crate::task::{Action, ActionId, Duration, Expression, FactId, List, Task};

ids!(ArcId);

/// Keeps free actions from forming cycles of no cost.
const LEAST_COST: f32 = 1e-3;

/// A compressed action, under the same index.
#[derive(Clone, Copy)]
pub struct Operator {
    /// `literals[first..]` holds its conditions, then its effects.
    first: u32,
    conditions: u16,
    effects: u16,
    /// What it adds to the metric apart from time, as far as that is known beforehand.
    pub price: f32,
    pub duration: f32,
    /// Its exact duration if that is the same in every state, or else NaN.
    pub fixed_duration: f64,
    pub has_numeric_effects: bool,
    /// Where it needs a carrier to stand: its condition on the largest variable that it leaves alone.
    pub stop: Literal,
    pub schema: Style,
    pub numeric: bool,
    /// Whether it depends on what came before which of the like operators at its stop applies: it
    /// arrives there, or steps two larger variables, as boarding steps a passenger and a head count.
    pub interchangeable: bool,
    /// False for one that can never apply, or that needs a derived fact.
    pub usable: bool,
}

/// All operators that take a variable from one value to another.
#[derive(Clone, Copy)]
pub struct Arc {
    pub from: ValueId,
    pub to: ValueId,
    first: u32,
    count: u32,
}

pub struct Graph<'a> {
    pub task: &'a Task,
    pub variables: &'a Variables,
    pub resources: Resources,
    pub roles: Roles,
    objective: &'a Objective,
    /// The weight of total time in the cost.
    pub time_weight: f64,
    /// What a unit of time costs when a path is chosen.
    pub time_price: f32,
    operators: Vec<Operator>,
    literals: Vec<Literal>,
    /// Rows are the values that the arcs leave.
    pub arcs: Lists<Arc>,
    /// For each value, the arcs that enter it.
    pub arcs_into: Lists<ArcId>,
    arc_operators: Vec<ActionId>,
}

impl<'a> Graph<'a> {
    /// If it `is_rough`, an action is taken to have only its unconditional effects.
    pub async fn new(analysis: &'a Analysis, is_rough: bool) -> Self {
        let Analysis { task, meter, objective, .. } = analysis;
        let mut graph = Self {
            task,
            variables: analysis.variables().await,
            resources: Resources::new(task, meter).await,
            roles: Roles::default(),
            objective,
            time_weight: objective.time.max(0.0),
            time_price: 0.0,
            operators: Vec::with_capacity(task.actions.len()),
            literals: Vec::with_capacity(4 * task.actions.len()),
            arcs: Lists::default(),
            arcs_into: Lists::default(),
            arc_operators: Vec::with_capacity(task.actions.len()),
        };
        let mut departures = Vec::with_capacity(task.actions.len());
        let fates = fates(task, meter).await;
        for id in ActionId::below(task.actions.len()) {
            graph.add_operator(id, is_rough, &fates, &mut departures);
            if id.0 % 64 == 0 {
                meter.spend(40).await;
            }
        }
        if task.temporal {
            graph.time_price = graph.time_weight as f32 / graph.parallelism();
        }
        graph.add_arcs(&departures, meter).await;
        graph.roles = Roles::new(&graph, meter).await;
        graph
    }

    /// Time on one carrier costs less when several work side by side.
    fn parallelism(&self) -> f32 {
        let mut carries = vec![false; self.variables.len()];
        for operator in self.operators.iter().filter(|operator| operator.stop.exists()) {
            carries[operator.stop.variable] = !self.variables.is_binary(operator.stop.variable);
        }
        carries.iter().filter(|&&carries| carries).count().max(1) as f32
    }

    fn add_operator(
        &mut self,
        id: ActionId,
        is_rough: bool,
        fates: &[Fate],
        departures: &mut Vec<(ValueId, ActionId)>,
    ) {
        let Self { task, variables, literals, .. } = self;
        let action = task.action(id);
        let first = literals.len();
        let basic = |list: List<FactId>| task[list].iter().copied().filter(|&fact| fact < task.first_derived);
        literals.extend(basic(action.pre.positive).map(|fact| variables.of_fact[fact]));
        literals.extend(basic(action.pre.negative).map(|fact| variables.without(fact)));
        let middle = literals.len();
        literals.extend(task[action.add].iter().map(|&fact| variables.of_fact[fact]));
        for &fact in &task[action.delete] {
            let emptied = variables.without(fact);
            if !literals[middle..].iter().any(|effect| effect.variable == emptied.variable) {
                literals.push(emptied);
            }
        }
        let (conditions, effects) = literals[first..].split_at_mut(middle - first);
        let usable = (action.plain || is_rough)
            && conditions.len() as u32 == action.pre.positive.len + action.pre.negative.len
            && is_consistent(conditions)
            && is_consistent(effects)
            && !task[action.pre.numeric].iter().any(|&comparison| self.resources.is_out_of_reach(comparison));

        // Reaching the other conditions may move the carrier, so the stop goes last.
        let (mut stop, mut size) = (Literal::NONE, 0);
        for &condition in conditions.iter().filter(|_| usable) {
            let values = variables.size(condition.variable);
            if values > size.max(2)
                && !effects.iter().any(|e| e.variable == condition.variable && *e != condition)
            {
                (stop, size) = (condition, values);
            }
        }
        let arrival = (usable && !stop.exists()).then(|| arrival(task, variables, action, fates)).flatten();
        stop = arrival.unwrap_or(stop);
        if let Some(index) = conditions.iter().position(|&condition| condition == stop) {
            conditions.swap(index, conditions.len() - 1);
        }
        for &effect in effects.iter().filter(|_| usable) {
            let empty = variables.empty(effect.variable);
            let from = match conditions.iter().find(|condition| condition.variable == effect.variable) {
                Some(condition) => condition.value,
                // The fact that the invariant's balance consumes belongs to another variable.
                None if effect != empty => empty.value,
                None => variables.value(effect.variable, 0),
            };
            if from != effect.value {
                departures.push((from, id));
            }
        }
        let initial_duration = task.duration_range(action, &task.initial.values).map(|range| range.0);
        let duration = initial_duration.unwrap_or(1.0);
        let is_fixed = match action.duration {
            Duration::Fixed(value) => matches!(task.expressions[value], Expression::Number(_)),
            other => matches!(other, Duration::Instant),
        };
        let step = if task.temporal { 0.0 } else { self.time_weight };
        let changes: f64 = self.objective.changes(task, action, duration).sum();
        self.operators.push(Operator {
            first: first as u32,
            conditions: conditions.len() as u16,
            effects: effects.len() as u16,
            price: ((step + changes) as f32).max(LEAST_COST),
            duration: duration as f32,
            fixed_duration: initial_duration.filter(|_| is_fixed).unwrap_or(f64::NAN),
            has_numeric_effects: task.numeric_effects(action).next().is_some(),
            stop,
            schema: Style(action.schema),
            numeric: !action.pre.numeric.is_empty(),
            interchangeable: arrival.is_some()
                || (stop.exists()
                    && effects.iter().filter(|effect| !variables.is_binary(effect.variable)).count() > 1),
            usable,
        });
    }

    async fn add_arcs(&mut self, departures: &[(ValueId, ActionId)], meter: &Meter) {
        let values = self.variables.of_value.len();
        let leaving = Lists::group(values, departures, meter).await;
        let mut sorted: Vec<(u64, ActionId)> = Vec::new();
        for from in ValueId::below(values) {
            let variable = self.variables.of_value[from];
            sorted.clear();
            sorted.extend(leaving[from].iter().map(|&id| {
                (u64::from(self.value_after(id, variable)) << 32 | u64::from(self.cost(id).to_bits()), id)
            }));
            sorted.sort_unstable();
            for parallel in sorted.chunk_by(|a, b| a.0 >> 32 == b.0 >> 32) {
                let (first, count) = (self.arc_operators.len() as u32, parallel.len() as u32);
                self.arcs.items.push(Arc { from, to: ValueId((parallel[0].0 >> 32) as u32), first, count });
                self.arc_operators.extend(parallel.iter().map(|&(_, id)| id));
            }
            self.arcs.close();
            meter.spend(sorted.len() / 3).await;
        }
        let arrivals: Vec<_> = self.arcs.items.iter().map(|arc| arc.to).zip((0..).map(ArcId)).collect();
        self.arcs_into = Lists::group(values, &arrivals, meter).await;
    }

    #[inline]
    pub fn operator(&self, id: ActionId) -> &Operator {
        &self.operators[id]
    }

    #[inline(always)]
    pub fn conditions(&self, id: ActionId) -> &[Literal] {
        let operator = self.operator(id);
        &self.literals[operator.first as usize..][..operator.conditions as usize]
    }

    #[inline(always)]
    pub fn effects(&self, id: ActionId) -> &[Literal] {
        let operator = self.operator(id);
        &self.literals[operator.first as usize + operator.conditions as usize..][..operator.effects as usize]
    }

    /// The value that the operator gives the variable, or `NONE`.
    pub fn value_after(&self, id: ActionId, variable: VariableId) -> ValueId {
        self.effects(id)
            .iter()
            .find(|effect| effect.variable == variable)
            .map_or(ValueId::NONE, |effect| effect.value)
    }

    /// The operator's price with that of its time.
    #[inline(always)]
    pub fn cost(&self, id: ActionId) -> f32 {
        let operator = self.operator(id);
        operator.price + self.time_price * operator.duration
    }

    /// Cheapest first.
    #[inline(always)]
    pub fn operators_on(&self, arc: Arc) -> &[ActionId] {
        &self.arc_operators[arc.first as usize..][..arc.count as usize]
    }

    pub fn arc_between(&self, from: ValueId, to: ValueId) -> Option<Arc> {
        let arcs = &self.arcs[from];
        arcs.get(arcs.partition_point(|arc| arc.to < to)).copied().filter(|arc| arc.to == to)
    }
}

/// A compressed action's conditions and effects on facts.
pub fn literal_count(action: &Action) -> u32 {
    action.pre.positive.len + action.pre.negative.len + action.add.len + action.delete.len
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Lasting,
    LastingGoal,
    Deleted,
}

/// By fact.
async fn fates(task: &Task, meter: &Meter) -> Vec<Fate> {
    let mut fates = vec![Fate::Lasting; task.facts.len()];
    task[task.goal.positive].iter().for_each(|&fact| fates[fact] = Fate::LastingGoal);
    for actions in task.actions.chunks(1024) {
        for action in actions {
            task[action.delete].iter().for_each(|&fact| fates[fact] = Fate::Deleted);
        }
        meter.spend(actions.len() / 16).await;
    }
    fates
}

/// Where the action takes a variable, if it is a move that leaves a goal behind, as a step of a tour does.
fn arrival(task: &Task, variables: &Variables, action: &Action, fates: &[Fate]) -> Option<Literal> {
    let adds = || task[action.add].iter().map(|&fact| (variables.of_fact[fact], fates[fact]));
    let mut moves = adds().filter(|(literal, _)| !variables.is_binary(literal.variable));
    let (Some((end, Fate::Deleted)), None) = (moves.next(), moves.next()) else { return None };
    adds().any(|(_, fate)| fate == Fate::LastingGoal).then_some(end)
}

fn is_consistent(literals: &[Literal]) -> bool {
    (1..literals.len()).all(|index| {
        literals[..index]
            .iter()
            .all(|other| other.variable != literals[index].variable || *other == literals[index])
    })
}
