//! `step()`: one future from the texts to the end of the search, polled a slice of work at a time.

use crate::analysis::Analysis;
use crate::api::{Boundary, Explanation, Options, Phase, Plan, PlannerEvent, Status};
use crate::base::IS_LEAN;
use crate::compile::compile;
use crate::pddl::model::Model;
use crate::run::{Outcome, Report, Run};
use crate::task::Tolerance;
use crate::{explain, ground, methods, pddl};
use std::pin::Pin;
use std::rc::Rc;
use std::task::Poll;

/// Up to this many ground actions, a task stays as it is written, on which there can be proofs.
const TINY_TASK: usize = 100;

/// One run of the planner on one task. Nothing happens outside [`Planner::step`].
pub struct Planner {
    report: Rc<Report>,
    /// Its result is `None` for input that can't be used.
    future: Option<Pin<Box<dyn Future<Output = Option<Outcome>>>>>,
    best: Option<Plan>,
    status: Status,
}

impl Planner {
    /// Sets up a run. Mistakes in the texts are reported by events, once it has read them.
    pub fn new(domain: &str, problem: &str, options: Options) -> Self {
        let report = Rc::new(Report::new(options));
        let future = Box::pin(plan(pddl::Sources::new(domain, problem), Rc::clone(&report)));
        Self { report, future: Some(future), best: None, status: Status::Running }
    }

    /// Does about `work` units of work, or less if many events are waiting.
    pub fn step(&mut self, work: u64) -> Status {
        self.advance(work, None)
    }

    /// Like [`Planner::step`], but also ends at the next such boundary. It needs `Options::events`.
    pub fn step_until(&mut self, work: u64, boundary: Boundary) -> Status {
        self.advance(work, Some(boundary))
    }

    /// Ends the run, and keeps its best plan.
    pub fn stop(&mut self) -> Status {
        self.end_unproved("the run was stopped")
    }

    /// The events since the last call.
    pub fn take_events(&mut self) -> Vec<PlannerEvent> {
        self.report.events.take()
    }

    pub fn best(&self) -> Option<&Plan> {
        self.best.as_ref()
    }

    pub fn status(&self) -> Status {
        self.status
    }

    /// The units of work done so far.
    pub fn work(&self) -> u64 {
        self.report.meter.used()
    }

    /// How many plans the validator has turned down. None of them is shown, but each points to a
    /// fault in the method that found it.
    pub fn rejected(&self) -> u32 {
        self.report.rejected.get()
    }

    /// The seed in use, which repeats this run.
    pub fn seed(&self) -> u32 {
        self.report.seed
    }

    #[cfg(feature = "wasm-planner")]
    pub(crate) fn is_beyond_build(&self) -> bool {
        self.report.is_beyond_build.get()
    }

    fn advance(&mut self, work: u64, boundary: Option<Boundary>) -> Status {
        let Some(future) = &mut self.future else { return self.status };
        let Report { meter, options, .. } = &*self.report;
        let limit = options.work_limit.map_or(u64::MAX, |limit| limit as u64);
        self.report.boundary.set(boundary);
        let poll = meter.slice(future.as_mut(), work.min(limit.saturating_sub(meter.used())));
        if let Some(plan) = self.report.fresh_plan.take() {
            self.best = Some(plan);
        }
        match (poll, &mut self.best) {
            (Poll::Ready(None), _) => self.end(Status::Error, None),
            (Poll::Ready(Some(Outcome::Optimal)), Some(best)) => {
                best.optimal = true;
                self.end(Status::Optimal, None)
            }
            (Poll::Ready(Some(Outcome::Unsolvable(why))), None) => self.end(Status::Unsolvable, Some(why)),
            (Poll::Ready(_), _) => self.end_unproved("the search ran out of memory or of things to try"),
            (Poll::Pending, Some(_)) if options.first => self.end(Status::Solved, None),
            (Poll::Pending, _) if meter.used() >= limit => self.end_unproved("the work limit was reached"),
            (Poll::Pending, _) => Status::Running,
        }
    }

    fn end_unproved(&mut self, cause: &str) -> Status {
        match self.best {
            Some(_) => self.end(Status::Solved, None),
            None => self.end(Status::Limit, Some(self.report.explain_limit(cause))),
        }
    }

    fn end(&mut self, status: Status, explanation: Option<Explanation>) -> Status {
        if self.future.take().is_some() {
            self.status = status;
            self.report.push(PlannerEvent::End { status, explanation });
        }
        self.status
    }
}

async fn plan(sources: pddl::Sources, report: Rc<Report>) -> Option<Outcome> {
    let diagnose = |diagnostics: Vec<_>| {
        if !diagnostics.is_empty() {
            report.push(PlannerEvent::Diagnostics { diagnostics });
        }
    };

    report.push(PlannerEvent::Phase { phase: Phase::Parse });
    let (model, diagnostics) = pddl::read(&sources, &report.meter).await;
    if IS_LEAN && model.as_ref().is_some_and(|model| model.is_hybrid() || model.has_trajectories()) {
        report.is_beyond_build.set(true);
        report.meter.interrupt();
        return std::future::pending().await;
    }
    diagnose(diagnostics.clone());
    let mut compiled = compile(model?, &report.meter).await;

    report.push(PlannerEvent::Phase { phase: Phase::Ground });
    let mut lease = report.memory.lease();
    let tolerance = Tolerance(report.options.epsilon);
    let analyse = |model: &Rc<Model>, task| {
        Analysis::new(Rc::clone(model), task, Rc::clone(&report.meter), report.memory.clone())
    };
    let grounded = ground::ground(&compiled.model, &sources, tolerance, &report.meter, &mut lease).await;
    let (task, evidence) = grounded.map_err(|refusal| diagnose(vec![refusal])).ok()?;
    let mut analysis = analyse(&compiled.model, task);
    match explain::examine(&analysis, evidence, &sources, &diagnostics, compiled.original.schemas.len()).await
    {
        Ok(warnings) => diagnose(warnings),
        Err(explanation) => return Some(Outcome::Unsolvable(explanation)),
    }
    if analysis.task.temporal
        && analysis.task.actions.len() > TINY_TASK
        && let Some(timed) = compiled.with_clock_as_timed_literals(&report.meter).await
    {
        let grounded = ground::ground(&timed.model, &sources, tolerance, &report.meter, &mut lease).await;
        if let Some(task) = grounded.ok().and_then(ground::as_part).map(|part| part.0) {
            (analysis, compiled) = (analyse(&timed.model, task), timed);
        }
    }

    report.push(PlannerEvent::Phase { phase: Phase::Analyse });
    let run = Run::new(&sources, &compiled, &analysis, &report);
    Some(match methods::plan(&run).await {
        Outcome::Unsolvable(_) if analysis.task.partial => Outcome::GaveUp,
        outcome => outcome,
    })
}
