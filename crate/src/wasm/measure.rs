//! For `tests/measure/evaluations.ts` alone: no page's wasm has it.

use super::run_for;
use crate::analysis::Analysis;
use crate::api::Options;
use crate::base::{Memory, Meter, Random};
use crate::compile::compile;
use crate::ground::ground;
use crate::heuristic::{Evaluator, Queue, UNRANKED, Visit};
use crate::pddl::{Sources, read};
use crate::search::{BestFirst, Sequential, Settings, Space};
use crate::task::Tolerance;
use std::cell::Cell;
use std::pin::pin;
use std::rc::Rc;
use wasm_bindgen::prelude::*;

/// It is not asked at a dead end, so those go uncounted.
struct Counter<'a>(&'a Cell<u32>);

impl Evaluator for Counter<'_> {
    fn queues(&self) -> &'static [Queue] {
        &[]
    }

    fn evaluate(&mut self, _: &Visit) -> Option<u32> {
        self.0.update(|count| count + 1);
        Some(UNRANKED)
    }
}

/// The states that a lazy greedy search with the relaxed plan and its preferred actions evaluates in this time,
/// after grounding and factoring. It begins again at each plan. Nothing for a task that is ground in part.
#[wasm_bindgen(js_name = countEvaluations)]
pub fn count_evaluations(domain: &str, problem: &str, ms: f64) -> Option<u32> {
    let (sources, meter, options) =
        (Sources::new(domain, problem), Rc::new(Meter::default()), Options::default());
    let model = meter.finish(compile(meter.finish(read(&sources, &meter)).0?, &meter)).model;
    let (memory, tolerance) = (Memory::new(options.memory_limit), Tolerance(options.epsilon));
    let (task, _) = meter.finish(ground(&model, &sources, tolerance, &meter, &mut memory.lease())).ok()?;
    (!task.partial).then_some(())?;
    let analysis = Analysis::new(model, task, Rc::clone(&meter), memory);
    let space = meter.finish(Space::new(&analysis, options.epsilon))?;
    meter.finish(analysis.factoring());
    let (count, mut heuristic, mut random) = (Cell::new(0), space.heuristic(), Random::new(1));
    let mut searches = pin!(async {
        while let Some(walker) = Sequential::new(&space, &[], false).await {
            let mut search = BestFirst::new(&space, &mut heuristic, walker, Settings::default(), &mut random);
            search.add(Counter(&count));
            search.next_plan(u64::MAX).await;
        }
    });
    run_for(ms, f64::INFINITY, |work| meter.slice(searches.as_mut(), work).is_pending());
    Some(count.get())
}
