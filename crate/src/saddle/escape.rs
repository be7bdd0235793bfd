//! Section 4's ways out of an infeasible region, which also lead from one local minimum to another:
//! restarts, Metropolis acceptance, and relaxing and tightening. The decreases are in `figure3`.

use super::block::{Block, Grade};
use super::descent::Quadratic;
use super::figure3::ROUNDS;
use super::model::{OBJECTIVE, Role};
use super::repair::lower_quartile;
use super::search::Search;

/// How many times an attempt may raise penalties in the middle of a descent, if it may at all.
pub const STEERING: u32 = 12;

impl Search<'_> {
    /// Searches from a random point. The `first` search starts with low penalties, as the paper's does.
    pub async fn restart(&mut self, first: bool) {
        let whole = &self.parts.whole;
        let reach = self.magnitude(-0.5, 3.0);
        let near = self.random.chance(0.5);
        let draw = |&index: &u32| if near { self.draw_within(index, reach) } else { self.draw(index) };
        let values: Vec<f64> = whole.variables.iter().map(draw).collect();
        self.forget_path();
        self.state.go_to(&whole.variables, &values);
        let highest = if self.random.chance(0.2) { 4.0 } else { 1.5 };
        let level = if first { 0.1 } else { self.magnitude(-1.0, highest) };
        self.restart_penalties(whole, level).await;
        self.steering = if !first && self.random.chance(0.8) { STEERING } else { 0 };
        if !first {
            self.relax(whole, 0.5).await;
        }
        if self.parts.stages.is_empty() {
            self.figure_3a(whole, ROUNDS).await;
        } else {
            self.figure_3b().await;
        }
    }

    /// Throws a few variables elsewhere, holds them there while the rest adapt, and lets go.
    pub async fn perturb(&mut self, block: &Block, focus: Option<u32>) {
        let thrown = self.throw(block, focus);
        self.steering = if self.random.chance(0.85) { STEERING } else { 0 };
        let level = self.magnitude(-0.7, 1.5);
        self.restart_penalties(block, level).await;
        let all = self.random.chance(0.3);
        let mut holding = false;
        for &index in &thrown {
            self.held[index as usize] = all || self.state.model.variables[index as usize].integer;
            holding |= self.held[index as usize];
        }
        self.relax(block, 0.25).await;
        if holding {
            self.staying_feasible = self.figure_3a(block, ROUNDS / 2).await;
            thrown.iter().for_each(|&index| self.held[index as usize] = false);
            if !self.staying_feasible {
                self.restart_penalties(block, 3.0 * level).await;
            }
        }
        self.figure_3a(block, ROUNDS * 2 / 3).await;
        self.staying_feasible = false;
    }

    /// Relaxes all the block's integers and rounds them again, which can shift many of them together.
    pub async fn round_afresh(&mut self, block: &Block) {
        self.steering = STEERING;
        self.restart_penalties(block, 10.0).await;
        self.relax_integers(block, self.movable(block, true)).await;
        self.figure_3a(block, 2).await;
    }

    /// Moves one variable, `focus` if there is one, and perhaps a few more. Gives them all.
    fn throw(&mut self, block: &Block, mut focus: Option<u32>) -> Vec<u32> {
        let mut thrown: Vec<u32> = Vec::new();
        let most = block.variables.len().min(12);
        let limit = self.random.pick(&[1, 1, 2, 3, 3, most]).unwrap_or(1);
        for _ in 0..=self.random.below(limit) {
            let Some(index) = focus.take().or(self.random.pick(&block.variables)) else { break };
            let (variables, value) = (&self.state.model.variables, self.state.point[index as usize]);
            let variable = &variables[index as usize];
            let mut to = match self.random.below(8) {
                0..2 => self.draw(index),
                2..4 => self.draw_promising(index),
                4 => {
                    let other = self.random.pick(&block.variables).unwrap_or(index);
                    let taken = variable.admit(self.state.point[other as usize]);
                    self.state.shift(&[other], &[variables[other as usize].admit(value)]);
                    thrown.push(other);
                    taken
                }
                _ => {
                    let offset = variable.scale(value) * self.magnitude(-1.5, 0.0);
                    variable.admit(if self.random.chance(0.5) { value + offset } else { value - offset })
                }
            };
            if to == value && variable.integer {
                let up = value == variable.low || value < variable.high && self.random.chance(0.5);
                to = variable.admit(if up { value + 1.0 } else { value - 1.0 });
            }
            self.state.shift(&[index], &[to]);
            thrown.push(index);
        }
        self.state.keep();
        thrown
    }

    /// Whether to go on from `found`: always if it is better, and the less often the worse it is.
    pub fn metropolis(&mut self, current: Grade, found: Grade) -> bool {
        let (rise, usual) = match (current.is_feasible(), found.is_feasible()) {
            (true, true) => (found.objective - current.objective, &mut self.rises[0]),
            (false, false) => (found.violation - current.violation, &mut self.rises[1]),
            (_, feasible) => return feasible,
        };
        if !current.beats(found, 1e-6) || rise.is_infinite() {
            return !rise.is_infinite() || rise < 0.0;
        }
        *usual = lower_quartile(*usual, rise);
        self.random.chance(libm::exp(-2.0 * rise / *usual))
    }

    /// With the given chance, solves a looser problem first and tightens it by steps.
    async fn relax(&mut self, block: &Block, chance: f64) {
        let integers = self.movable(block, true);
        if !integers.is_empty() && self.random.chance(chance) {
            self.relax_integers(block, integers).await;
        } else if !block.constraints.is_empty() && self.random.chance(chance / 2.0) {
            self.relax_constraints(block).await;
        }
    }

    /// Loosens each constraint until the point meets it with room to spare, then takes that back.
    async fn relax_constraints(&mut self, block: &Block) {
        let looseness =
            |&constraint: &usize| match (self.state.role(constraint), self.state.value(constraint)) {
                (Role::Equality, value) => value,
                (Role::Inequality, value) => 2.0 * value.max(0.0),
                _ => 0.0,
            };
        let allowances: Vec<f64> = block.constraints.iter().map(looseness).collect();
        for share in [0.6, 0.15, 0.0] {
            for (&constraint, allowance) in block.constraints.iter().zip(&allowances) {
                self.state.allowances[constraint] = share * allowance;
            }
            if share > 0.0 {
                self.figure_3a(block, 3).await;
            }
        }
    }

    /// Lets `integers` take any value, then rounds a few at a time and lets the rest adapt.
    async fn relax_integers(&mut self, block: &Block, integers: Vec<u32>) {
        self.integers_relaxed = true;
        for pass in 0..20 {
            self.figure_3a(block, if pass == 0 { ROUNDS / 2 } else { 3 }).await;
            let mut fractional = integers.clone();
            fractional
                .retain(|&index| (0.001..0.999).contains(&self.state.point[index as usize].fract().abs()));
            if fractional.is_empty() {
                break;
            }
            self.random.shuffle(&mut fractional);
            for &index in &fractional[..fractional.len().div_ceil(3)] {
                let blurred = self.state.point[index as usize] + 0.8 * (self.random.unit() - 0.5);
                self.state.shift(&[index], &[self.state.model.variables[index as usize].admit(blurred)]);
                self.held[index as usize] = true;
            }
            self.state.keep();
        }
        self.integers_relaxed = false;
        let whole = |&index: &u32| self.state.point[index as usize].round();
        self.state.go_to(&integers, &integers.iter().map(whole).collect::<Vec<_>>());
        integers.iter().for_each(|&index| self.held[index as usize] = false);
    }

    /// Sets each penalty to `level` times a fair one.
    pub async fn restart_penalties(&mut self, block: &Block, level: f64) {
        for &constraint in &block.constraints {
            self.state.restart_penalty(constraint, level);
            self.state.multipliers[constraint] = 0.0;
        }
        let Some(mut picture) = Quadratic::new(&self.state, &block.variables, &mut self.workspace) else {
            return;
        };
        picture.fit(&mut self.state, &block.variables, 1.0, &mut self.workspace).await;
        for (row, fair) in picture.fair_penalties() {
            self.state.restart_penalty(row.function, level * fair);
        }
    }

    /// A random value of a variable. Where the bounds are wide, every order of magnitude gets a share.
    pub fn draw(&mut self, index: u32) -> f64 {
        let variable = &self.state.model.variables[index as usize];
        let width = variable.high - variable.low;
        if !variable.integer && self.random.chance(0.08) {
            return if self.random.chance(0.5) { variable.low } else { variable.high };
        }
        let wide = width > 30.0 && self.random.chance(0.4);
        let reach = if wide { self.magnitude(0.0, libm::log10(width)) } else { width };
        self.draw_within(index, reach)
    }

    /// Of a few random values, the one at which the objective is least.
    fn draw_promising(&mut self, index: u32) -> f64 {
        let (value, mark) = (self.state.point[index as usize], self.state.mark());
        let mut best = (f64::INFINITY, value);
        for _ in 0..=self.random.below(16) {
            let drawn = self.draw(index);
            let defined = self.state.shift(&[index], &[drawn]).undefined <= 0;
            if defined && drawn != value && self.state.value(OBJECTIVE) < best.0 {
                best = (self.state.value(OBJECTIVE), drawn);
            }
            self.state.undo(mark);
        }
        best.1
    }

    /// A random value no further than `reach` from the variable's value nearest to 0.
    fn draw_within(&mut self, index: u32, reach: f64) -> f64 {
        let variable = &self.state.model.variables[index as usize];
        let (centre, margin) = (variable.admit(0.0), if variable.integer { 0.5 } else { 0.0 });
        let (low, high) =
            (variable.low.max(centre - reach) - margin, variable.high.min(centre + reach) + margin);
        variable.admit(low + (high - low) * self.random.unit())
    }

    /// Ten to a power drawn between `low` and `high`.
    pub fn magnitude(&mut self, low: f64, high: f64) -> f64 {
        libm::exp(std::f64::consts::LN_10 * (low + (high - low) * self.random.unit()))
    }
}
