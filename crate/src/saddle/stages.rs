//! What partitioning is for: the gains of different stages add up.

use super::block::{Block, Stage};
use super::model::OBJECTIVE;
use super::search::Search;

impl Search<'_> {
    /// Lets each stage try for a better minimum of its own, alone or with a few stages that it touches.
    pub async fn sweep_stages(&mut self) {
        let parts = self.parts;
        for stage in &parts.stages {
            for _ in 0..2 {
                let Some(focus) = self.random.pick(&stage.own) else { break };
                let block = &self.surroundings(stage, focus);
                let before = self.visit(block);
                self.cutoff = before.grade.is_feasible().then_some(before.grade.objective);
                if self.movable(block, true).len() > 2 && self.random.chance(0.6) {
                    self.round_afresh(block).await;
                } else {
                    self.perturb(block, Some(focus)).await;
                }
                if !block.grade(&self.state).beats(before.grade, 1e-10) {
                    self.state.go_to(&block.variables, &before.values);
                }
            }
        }
        self.cutoff = None;
    }

    /// A stage, with some of those that its variable `focus` is tied to, and perhaps a few beyond.
    fn surroundings(&mut self, stage: &Stage, focus: u32) -> Block {
        let parts = self.parts;
        let mut members = stage.own.clone();
        let further = if self.random.chance(0.5) { 0 } else { self.random.below(7) };
        for count in 0..2 + further {
            let from = if count < 2 { &[focus][..] } else { &members };
            let is_new = |other: &u32| !members.contains(other) && !parts.hubs.contains(other);
            let outsider = (0..8).find_map(|_| self.neighbour(from).filter(is_new));
            let home = outsider.and_then(|variable| parts.homes[variable as usize]);
            members.extend(outsider);
            members.extend(home.iter().flat_map(|&home| &parts.stages[home as usize].own));
        }
        self.state.meter.charge(10 + members.len());
        parts.layout.block(self.state.model, &members)
    }

    /// A variable that shares a constraint, or a term of the objective, with one of `variables`.
    fn neighbour(&mut self, variables: &[u32]) -> Option<u32> {
        let model = self.state.model;
        let variable = &model.variables[self.random.pick(variables)? as usize];
        let term = &model.terms[self.random.pick(&variable.terms)? as usize];
        self.random.pick(model.tied_by(term))
    }

    /// Where the point differs from `other` in several unconnected places, takes the better of
    /// the two in each (a partition crossover). `other` has the whole block's values.
    pub async fn graft(&mut self, other: &[f64]) {
        let (model, whole) = (self.state.model, &self.parts.whole);
        let mut differing = vec![None; model.variables.len()];
        let mut left = 0;
        for (&index, &value) in whole.variables.iter().zip(other) {
            if (value - self.state.point[index as usize]).abs() > 1e-7 * value.abs().max(0.1) {
                differing[index as usize] = Some(value);
                left += 1;
            }
        }
        let mut followed = vec![false; model.functions.len()];
        for &seed in &whole.variables {
            let Some(value) = differing[seed as usize].take() else { continue };
            let (mut place, mut values, mut next) = (vec![seed], vec![value], 0);
            while let Some(&index) = place.get(next) {
                next += 1;
                for term in
                    model.variables[index as usize].terms.iter().map(|&term| &model.terms[term as usize])
                {
                    if std::mem::replace(&mut followed[term.function], true) && term.function != OBJECTIVE {
                        continue;
                    }
                    for &tied in model.tied_by(term) {
                        place.extend(differing[tied as usize].map(|_| tied));
                        values.extend(differing[tied as usize].take());
                    }
                    self.state.meter.spend(1 + model.tied_by(term).len() / 32).await;
                }
            }
            if place.len() == left {
                return;
            }
            let before = self.state.value(OBJECTIVE);
            let change = self.state.shift(&place, &values);
            let lower = change.violated == 0 && self.state.value(OBJECTIVE) < before;
            if change.undefined <= 0 && (change.violated < 0 || lower) {
                self.state.keep();
            } else {
                self.state.undo(0);
            }
        }
    }
}
