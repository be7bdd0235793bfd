//! Trust-region steps on the ℓ1-penalty function (Fletcher's Sℓ1QP). They follow the ridges along
//! the constraints, where moves of one variable at a time stall.

use super::interior::{Proposal, propose};
use super::quadratic::{Quadratic, Row, Workspace};
use crate::saddle::model::OBJECTIVE;
use crate::saddle::state::State;

const STEP_LIMIT: usize = 100;
const LEAST_RADIUS: f64 = 1e-13;

pub struct Newton<'s, 'a> {
    state: &'s mut State<'a>,
    workspace: &'s mut Workspace,
    free: &'s [u32],
    picture: Quadratic,
    radius: f64,
    /// How many more times penalties may be raised to keep a step from breaking their constraints.
    pub steering: u32,
}

impl<'s, 'a> Newton<'s, 'a> {
    pub fn new(
        state: &'s mut State<'a>,
        workspace: &'s mut Workspace,
        free: &'s [u32],
        radius: f64,
    ) -> Option<Self> {
        let picture = Quadratic::new(state, free, workspace)?;
        Some(Self { state, workspace, free, picture, radius, steering: 0 })
    }

    /// Descends to a local minimum. If a corner is in the way, all corners are blunted by
    /// `rounding`, and then less and less.
    pub async fn descend(&mut self, mut rounding: f64) {
        let kinked = self.picture.is_kinked(self.state);
        if self.follow(if kinked { 1e-3 } else { LEAST_RADIUS }).await || !kinked {
            return;
        }
        self.state.round_corners(self.free, rounding);
        while rounding > 0.0 {
            self.radius = self.radius.max(1e-3);
            self.follow(LEAST_RADIUS).await;
            rounding = if rounding > 1e-9 { rounding / 20.0 } else { 0.0 };
            self.state.round_corners(self.free, rounding);
        }
    }

    /// Takes steps. True if it comes to a point where the picture promises nothing more.
    async fn follow(&mut self, least_radius: f64) -> bool {
        for count in 1..=STEP_LIMIT {
            if !self.step().await {
                return true;
            }
            if self.radius < least_radius {
                break;
            }
            if count >= 10 && count % 3 == 0 {
                self.ease_penalties();
            }
        }
        false
    }

    /// Tries one step, and adapts the radius. False when nothing is left to gain.
    async fn step(&mut self) -> bool {
        self.picture.fit(self.state, self.free, self.radius, self.workspace).await;
        self.catch_up();
        let (bounds, tolerance) = (self.bounds(), self.tolerance());
        let proposal = propose(&self.picture, &bounds, tolerance / 4.0, self.state.meter).await;
        for (row, &multiplier) in self.picture.rows.iter().zip(&proposal.multipliers) {
            self.state.multipliers[row.function] = multiplier;
        }
        if proposal.decrease.abs() <= tolerance {
            return false;
        }
        if self.steer(&proposal) {
            return true;
        }
        let length = proposal.step.iter().fold(0.0, |length: f64, step| length.max(step.abs()));
        let mut agreement =
            if proposal.decrease > 0.0 { self.try_step(&proposal.step, &proposal) } else { 0.0 };
        if agreement < 0.25 && proposal.decrease > 0.0 && self.correct_rows(&proposal.step) {
            self.state.undo(0);
            let corrected = propose(&self.picture, &bounds, tolerance / 4.0, self.state.meter).await;
            let improved = self.try_step(&corrected.step, &proposal);
            if improved < agreement && agreement > 0.0 {
                self.state.undo(0);
                self.try_step(&proposal.step, &proposal);
            }
            agreement = agreement.max(improved);
        }
        if agreement > 0.0 {
            self.state.keep()
        } else {
            self.state.undo(0)
        }
        if agreement < 0.1 {
            self.radius = self.radius.min(1e3) * 0.3 * length.clamp(0.01, 1.0);
        } else if agreement > 0.6 && length > 0.9 {
            self.radius = (self.radius * 3.0).min(1e6);
        }
        true
    }

    /// A penalty that was fair where the descent began may have become negligible on the way.
    fn catch_up(&mut self) {
        for (row, fair) in self.picture.fair_penalties() {
            if row.penalty < 1e-3 * fair && row.role.is_violated(row.value) {
                self.state.restart_penalty(row.function, fair);
            }
        }
        self.picture.rows.iter_mut().for_each(|row| row.penalty = self.state.penalty(row.function));
    }

    /// Raises the penalty of each constraint that the step finds worth breaking further. With low
    /// penalties the function may have no floor, and an ascent after the descent would come too late.
    fn steer(&mut self, proposal: &Proposal) -> bool {
        let breaks = |row: &Row, multiplier: f64| {
            let after = row.value + self.picture.along(row, &proposal.step);
            let worse = row.role.violation(after) > row.role.violation(row.value) + 1e-9;
            worse && multiplier.abs() > 0.99 * row.penalty && row.role.is_constraint()
        };
        let rows = self.picture.rows.iter().zip(&proposal.multipliers);
        if self.steering == 0 || !rows.clone().any(|(row, &multiplier)| breaks(row, multiplier)) {
            return false;
        }
        for (row, &multiplier) in rows {
            if breaks(row, multiplier) || !row.role.is_violated(row.value) {
                self.state.press(row.function, 2, false);
            }
        }
        self.steering -= 1;
        true
    }

    /// The trust region within the variables' bounds, in units.
    fn bounds(&self) -> Vec<(f64, f64)> {
        let room = |(&index, unit): (&u32, &f64)| {
            let (variable, value) =
                (&self.state.model.variables[index as usize], self.state.point[index as usize]);
            (((variable.low - value) / unit).max(-1.0), ((variable.high - value) / unit).min(1.0))
        };
        self.free.iter().zip(&self.picture.units).map(room).collect()
    }

    /// The least decrease that is not lost in rounding.
    fn tolerance(&self) -> f64 {
        let mut tolerance = 1e-11 * self.state.value(OBJECTIVE).abs() + 1e-22;
        for row in &self.picture.rows {
            let reach = self.picture.reach(row);
            tolerance += 1e-9 * row.penalty * row.role.violation(row.value);
            if row.value.abs() < reach {
                tolerance += 1e-15 * row.penalty * reach / self.radius.min(1.0);
            }
        }
        tolerance
    }

    /// Takes a step, and gives the share of the promised decrease that came true.
    fn try_step(&mut self, step: &[f64], promise: &Proposal) -> f64 {
        let mut values = self.state.values_of(self.free);
        for (column, value) in values.iter_mut().enumerate() {
            let variable = &self.state.model.variables[self.free[column] as usize];
            *value = (*value + step[column] * self.picture.units[column]).clamp(variable.low, variable.high);
        }
        let change = self.state.shift(self.free, &values);
        match change.undefined {
            ..0 => 1.0,
            0 if change.descends() => -change.value / promise.decrease,
            _ => 0.0,
        }
    }

    /// The second-order correction: moves each row to where the step found its constraint to be.
    /// False if the rows were right as they stood.
    fn correct_rows(&mut self, step: &[f64]) -> bool {
        let mut moved = false;
        for index in 0..self.picture.rows.len() {
            let row = &self.picture.rows[index];
            let (found, slope) = (self.state.value(row.function), self.picture.along(row, step));
            moved |=
                row.role.violation(found) > 0.0 && (found - slope - row.value).abs() > 1e-13 * slope.abs();
            self.picture.rows[index].value = found - slope;
        }
        moved
    }

    /// A penalty far above its threshold makes a curved ridge too sharp for long steps.
    fn ease_penalties(&mut self) {
        for row in &self.picture.rows {
            let near = row.value.abs() < 0.1 * self.picture.reach(row);
            let share = self.state.multipliers[row.function].abs() / row.penalty;
            if near && share < 0.02 && (share > 1e-9 || self.state.is_violated(row.function)) {
                self.state.decrease_penalty(row.function);
                self.state.decrease_penalty(row.function);
            }
        }
    }
}
