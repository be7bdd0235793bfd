//! Solves a candidate's subproblems one after another, each from where the last one ended, and
//! judges the result by the task's own metric.

use super::candidate::{Candidate, GoalId, Waypoint};
use super::graph::Graph;
use super::router::Router;
use crate::analysis::Literal;
use crate::base::{Meter, lateness, numbered};
use crate::run::Run;
use crate::task::ActionId;

/// This share of the makespan is replaced by the carriers' `lateness`.
pub const SMOOTHING: f64 = 0.6;
/// About a tenth of a millisecond.
const PAUSE_EFFORT: usize = 5_000;

/// Hears of each subproblem: its waypoint, and the router just after it.
pub type Observer<'a> = &'a mut dyn FnMut(&Waypoint, &Router);

pub struct Evaluator<'a> {
    graph: &'a Graph<'a>,
    meter: &'a Meter,
    /// Each subgoal's literal; `Literal::NONE` for one that always holds, or is left to search.
    pub goals: Vec<Literal>,
    pub router: Router<'a>,
    /// The work charged here; the meter also counts the turns of other methods.
    pub work: u64,
}

impl<'a> Evaluator<'a> {
    pub fn new(graph: &'a Graph<'a>, run: &Run<'a>) -> Self {
        let (task, variables) = (graph.task, &graph.variables);
        let goals = (task.subgoals.iter())
            .map(|goal| match (&task[goal.condition.positive], &task[goal.condition.negative]) {
                (&[fact], _) if fact < task.first_derived => variables.of_fact[fact],
                (_, &[fact]) if fact < task.first_derived => variables.without(fact),
                _ => Literal::NONE,
            })
            .collect();
        Self { graph, meter: run.meter, goals, work: 0, router: Router::new(graph, run) }
    }

    /// Fills in the candidate's score. With `strict`, gives up at the first subproblem that fails.
    pub async fn evaluate(
        &mut self,
        candidate: &mut Candidate,
        strict: bool,
        mut observer: Option<Observer<'_>>,
    ) -> bool {
        self.router.reset();
        let (open, closing) = (candidate.waypoints.len(), candidate.closing.len());
        candidate.score.undone.clear();
        let mut solved = true;
        for index in 0..open + closing + self.goals.len() {
            if index < open {
                solved = self.visit(&mut candidate.waypoints[index], &mut observer) || !strict;
                if !solved {
                    break;
                }
            } else if index < open + closing {
                self.settle(&mut candidate.closing[index - open], &mut observer);
            } else {
                // One more try for each goal that a later subplan undid, or that no waypoint reached.
                let goal = GoalId::new(index - open - closing);
                let target = self.goals[goal];
                if target.exists() && !self.router.holds(target) {
                    candidate.score.undone.push(goal);
                    self.settle(&mut Waypoint::new(target, ActionId::NONE, goal, self.graph), &mut observer);
                }
            }
            if self.owes_pause() {
                self.pay(0).await;
            }
        }
        if solved {
            self.score(candidate);
        }
        let steps = self.router.plan.len() * if self.router.timed { 4 } else { 3 };
        self.pay(1 + steps / 6).await;
        solved
    }

    #[inline]
    pub fn owes_pause(&self) -> bool {
        self.router.navigator.distances.effort > PAUSE_EFFORT
    }

    /// Charges these units, and the effort that routing has run up.
    pub async fn pay(&mut self, units: usize) {
        let units = units + std::mem::take(&mut self.router.navigator.distances.effort) / 5;
        self.work += units as u64;
        self.meter.spend(units).await;
    }

    fn settle(&mut self, waypoint: &mut Waypoint, observer: &mut Option<Observer>) {
        self.router.now.settled[waypoint.target.variable] = self.visit(waypoint, observer);
    }

    #[inline]
    fn visit(&mut self, waypoint: &mut Waypoint, observer: &mut Option<Observer>) -> bool {
        let router = &mut self.router;
        let steps = router.plan.len();
        router.style = waypoint.style;
        let solved = if waypoint.operator != ActionId::NONE
            && self.graph.operator(waypoint.operator).interchangeable
        {
            router.solve_at(waypoint.target, waypoint.stop)
        } else {
            router.solve(waypoint.target, waypoint.operator)
        };
        if router.timed {
            let idle = router.plan.len() == steps;
            waypoint.time =
                if idle { router.timer.finish(waypoint.target.variable) } else { router.last_start } as f32;
        }
        if waypoint.top_up && waypoint.stop.exists() {
            router.top_up(waypoint.stop.value);
        }
        waypoint.acted = router.plan.len() > steps;
        if let Some(observer) = observer {
            observer(waypoint, router);
        }
        solved
    }

    fn score(&self, candidate: &mut Candidate) {
        let (router, task, score) = (&self.router, self.graph.task, &mut candidate.score);
        let unmet = |&(_, &goal): &(GoalId, &Literal)| goal.exists() && !router.holds(goal);
        score.violated.clear();
        score.violated.extend(numbered(&self.goals).filter(unmet).map(|each| each.0));
        let total_time = if task.temporal { router.timer.makespan } else { router.plan.len() as f64 };
        let defined =
            router.fluents.iter().zip(&task.initial.values).all(|(now, was)| now.is_finite() || was.is_nan());
        let cost = task.cost_of(&router.fluents, total_time);
        score.cost = if defined && cost.is_finite() { cost } else { f64::INFINITY };
        score.objective = score.cost;
        score.finishes.clear();
        score.rests.clear();
        score.rests.extend(self.graph.roles.carriers.iter().map(|&carrier| router.now.values[carrier]));
        if task.temporal && !self.graph.roles.carriers.is_empty() {
            score
                .finishes
                .extend(self.graph.roles.carriers.iter().map(|&carrier| router.timer.finish(carrier) as f32));
            let squares: f32 = score.finishes.iter().map(|finish| finish * finish).sum();
            let typical = lateness(squares.into(), score.finishes.len());
            score.objective += self.graph.time_weight * SMOOTHING * (typical - total_time);
        }
    }
}
