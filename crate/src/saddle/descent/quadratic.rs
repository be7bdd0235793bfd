//! A local picture of the penalty function that keeps its ridges: the objective to second order,
//! and each constraint to first order inside its own |·| or max(0, ·).

use super::envelope::Envelope;
use super::slopes::Slopes;
use crate::saddle::block::{WIDE, terms_of};
use crate::saddle::model::{OBJECTIVE, Role, distinct};
use crate::saddle::state::State;
use std::ops::Range;

/// The most entries of a linear system, 16 MB of them. Beyond it the descent only probes.
const ENTRY_LIMIT: usize = 2_000_000;
const ABSENT: u32 = u32::MAX;

/// Room that is kept from one descent to the next.
#[derive(Default)]
pub struct Workspace {
    slopes: Slopes,
    /// Each free variable's column.
    columns: Vec<u32>,
}

/// One constraint: `value` plus its slopes times the step.
pub struct Row {
    pub function: usize,
    pub role: Role,
    pub value: f64,
    pub penalty: f64,
    /// Its part of `columns` and `slopes`.
    pub entries: Range<usize>,
    /// A wide row has a place of its own in the linear system.
    pub border: Option<usize>,
}

/// Steps are measured in `units`, one for each free variable.
pub struct Quadratic {
    pub units: Vec<f64>,
    pub gradient: Vec<f64>,
    /// The curvature of the Lagrangian, with room for the rest of the linear system.
    pub hessian: Envelope,
    pub rows: Vec<Row>,
    pub columns: Vec<u32>,
    pub slopes: Vec<f64>,
    terms: Vec<u32>,
}

impl Quadratic {
    /// Lays out the picture in the variables `free`; `None` if it would be too large.
    pub fn new(state: &State, free: &[u32], workspace: &mut Workspace) -> Option<Self> {
        let model = state.model;
        workspace.columns.resize(model.variables.len(), ABSENT);
        workspace.enter(free);
        let terms = terms_of(model, free);
        let mut firsts: Vec<usize> = (0..free.len()).collect();
        let (mut rows, mut columns) = (Vec::new(), Vec::new());
        for group in
            terms.chunk_by(|&a, &b| model.terms[a as usize].function == model.terms[b as usize].function)
        {
            let mut own = Vec::new();
            for &term in group {
                let from = own.len();
                let variables = model.terms[term as usize].variables.iter();
                own.extend(
                    variables.map(|&v| workspace.columns[v as usize]).filter(|&column| column != ABSENT),
                );
                join(&mut firsts, &own[from..]);
            }
            let function = model.terms[group[0] as usize].function;
            if function == OBJECTIVE {
                continue;
            }
            let own = distinct(own);
            let border = (own.len() > WIDE).then_some(firsts.len());
            match border {
                Some(_) => firsts.push(own[0] as usize),
                None => join(&mut firsts, &own),
            }
            let entries = columns.len()..columns.len() + own.len();
            rows.push(Row {
                function,
                role: state.role(function),
                value: 0.0,
                penalty: 0.0,
                entries,
                border,
            });
            columns.extend(own);
        }
        workspace.leave(free);
        state.meter.charge(8 + rows.len() + terms.len() / 2);
        let (units, gradient, slopes) =
            (vec![0.0; free.len()], vec![0.0; free.len()], vec![0.0; columns.len()]);
        Some(Self {
            units,
            gradient,
            hessian: Envelope::new(firsts, ENTRY_LIMIT)?,
            rows,
            columns,
            slopes,
            terms,
        })
    }

    pub fn is_kinked(&self, state: &State) -> bool {
        self.terms.iter().any(|&term| state.model.terms[term as usize].kinked)
    }

    /// Draws the picture at the present point, for steps of up to `radius` times each scale.
    pub async fn fit(&mut self, state: &mut State<'_>, free: &[u32], radius: f64, workspace: &mut Workspace) {
        let model = state.model;
        state.meter.spend(self.hessian.entries.len() / 200).await;
        for (unit, &index) in self.units.iter_mut().zip(free) {
            let variable = &model.variables[index as usize];
            *unit = (radius * variable.scale(state.point[index as usize])).min(variable.high - variable.low);
        }
        self.hessian.entries.fill(0.0);
        self.gradient.fill(0.0);
        workspace.enter(free);
        let mut sums = vec![0.0; free.len()];
        let mut next_row = 0;
        for position in 0..self.terms.len() {
            let function = model.terms[self.terms[position] as usize].function;
            self.add_term(state, position, &mut sums, workspace).await;
            if self
                .terms
                .get(position + 1)
                .is_some_and(|&next| model.terms[next as usize].function == function)
            {
                continue;
            }
            if function == OBJECTIVE {
                std::mem::swap(&mut self.gradient, &mut sums);
                continue;
            }
            let row = &mut self.rows[next_row];
            (row.value, row.penalty) = (state.value(function), state.penalty(function));
            for entry in row.entries.clone() {
                self.slopes[entry] = std::mem::take(&mut sums[self.columns[entry] as usize]);
            }
            next_row += 1;
        }
        workspace.leave(free);
        state.meter.spend(1 + self.terms.len() / 6).await;
    }

    /// Adds a term's slopes to `sums`, and its curvature to the Hessian.
    async fn add_term(
        &mut self,
        state: &mut State<'_>,
        position: usize,
        sums: &mut [f64],
        workspace: &mut Workspace,
    ) {
        let (tape, term) = (&state.model.tape, &state.model.terms[self.terms[position] as usize]);
        let (Workspace { slopes, columns }, units) = (workspace, &self.units);
        let mut add_slope = |variable: u32, slope: f64| {
            let column = columns[variable as usize] as usize;
            if let Some(unit) = units.get(column) {
                sums[column] += slope * unit;
            }
        };
        if term.linear {
            return add_slope(term.variables[0], term.weight);
        }
        let rounding = if term.kinked { state.rounding } else { 0.0 };
        if tape.evaluate(term.root, &state.point, rounding, &mut state.values).is_nan() {
            return;
        }
        // Blunting a corner without end leaves the part of its term that its row does not picture.
        slopes.gradient(tape, term, &state.values, if term.cornered { 1e100 } else { rounding }, add_slope);
        state.meter.spend(1 + term.cost / 6).await;
        let penalty = state.penalty(term.function);
        let weight = match term.function {
            OBJECTIVE => 1.0,
            constraint => state.multipliers[constraint].clamp(-penalty, penalty),
        };
        for &along in term.variables.iter().filter(|_| weight != 0.0) {
            let row = columns[along as usize] as usize;
            let Some(unit) = units.get(row) else { continue };
            slopes.curvature(tape, term, along, |variable, bend| {
                let column = columns[variable as usize] as usize;
                if column <= row {
                    *self.hessian.at(row, column) += weight * bend * unit * units[column];
                }
            });
            state.meter.spend(1 + tape.extent(term.root).len() / 12).await;
        }
    }

    /// A row's slopes times `step`.
    #[inline]
    pub fn along(&self, row: &Row, step: &[f64]) -> f64 {
        self.entries(row).fold(0.0, |sum, (column, slope)| sum + slope * step[column])
    }

    #[inline]
    pub fn entries(&self, row: &Row) -> impl Iterator<Item = (usize, f64)> {
        let columns = self.columns[row.entries.clone()].iter();
        columns.zip(&self.slopes[row.entries.clone()]).map(|(&column, &slope)| (column as usize, slope))
    }

    /// For each row that has one, the ratio of the objective's slopes to its own: a first guess at
    /// its threshold that does not depend on the units that the model is written in.
    pub fn fair_penalties(&self) -> impl Iterator<Item = (&Row, f64)> {
        let slope = |column: usize| self.gradient[column].abs() + self.hessian.row(column).2.abs() / 10.0;
        let mut slopes: Vec<f64> = (0..self.units.len()).map(slope).collect();
        for row in self.rows.iter().filter(|row| row.role == Role::Corner) {
            self.entries(row).for_each(|(column, slope)| slopes[column] += slope.abs());
        }
        let mean = slopes.iter().sum::<f64>() / slopes.len() as f64;
        self.rows.iter().filter_map(move |row| {
            let pull: f64 = self.entries(row).map(|(column, _)| slopes[column] + mean).sum();
            let fair = pull / 2.0 / (self.reach(row) + row.role.violation(row.value) / 10.0);
            fair.is_normal().then_some((row, fair))
        })
    }

    /// The most that a step of one unit can change a row.
    pub fn reach(&self, row: &Row) -> f64 {
        self.entries(row).fold(0.0, |sum, (_, slope)| sum + slope.abs())
    }
}

impl Workspace {
    fn enter(&mut self, free: &[u32]) {
        for (column, &variable) in free.iter().enumerate() {
            self.columns[variable as usize] = column as u32;
        }
    }

    fn leave(&mut self, free: &[u32]) {
        for &variable in free {
            self.columns[variable as usize] = ABSENT;
        }
    }
}

/// Widens the envelope to hold an entry for each pair of `columns`.
fn join(firsts: &mut [usize], columns: &[u32]) {
    let least = columns.iter().min().map_or(0, |&column| column as usize);
    for &column in columns {
        firsts[column as usize] = firsts[column as usize].min(least);
    }
}
