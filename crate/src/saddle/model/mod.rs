//! A mixed-integer model: the paper's problems P_m and P_t. The objective and the constraints are
//! kept as sums of terms, so that a move costs only as much as the terms that it touches.

pub mod expression;
mod grammar;
mod reader;
mod tokens;

pub use reader::read;

use expression::{Op, Tape};

/// How far a constraint may be missed: half of the promised 1e-6, which leaves room for rounding.
const TOLERANCE: f64 = 5e-7;
/// How far inside the domain of `sqrt`, `log` or a fractional power the descent aims to stay.
const DOMAIN_MARGIN: f64 = 1e-10;
/// The objective's index among the functions.
pub const OBJECTIVE: usize = 0;

#[derive(Debug)]
pub struct Variable {
    pub name: String,
    pub integer: bool,
    pub low: f64,
    pub high: f64,
    pub terms: Vec<u32>,
}

impl Variable {
    pub fn is_fixed(&self) -> bool {
        self.low == self.high
    }

    /// The nearest value that it can take.
    pub fn admit(&self, value: f64) -> f64 {
        (if self.integer { value.round() } else { value }).clamp(self.low, self.high)
    }

    /// The length of a large step from `value`. Wide bounds say nothing of a variable's scale.
    pub fn scale(&self, value: f64) -> f64 {
        (self.high - self.low).min(1.0 + value.abs())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// To be minimised; negated if the model maximises.
    Objective,
    /// h = 0
    Equality,
    /// g ≤ 0
    Inequality,
    /// An implied g ≤ 0 that keeps an argument where its function is defined.
    Domain,
    /// No constraint: |h| is a corner of the objective, which a descent follows like an equality's ridge.
    Corner,
}

impl Role {
    pub fn is_constraint(self) -> bool {
        !matches!(self, Role::Objective | Role::Corner)
    }

    pub fn is_two_sided(self) -> bool {
        matches!(self, Role::Equality | Role::Corner)
    }

    /// |h| or max(0, g).
    pub fn violation(self, value: f64) -> f64 {
        if self.is_two_sided() { value.abs() } else { value.max(0.0) }
    }

    pub fn is_violated(self, value: f64) -> bool {
        match self {
            Role::Objective | Role::Corner => false,
            Role::Domain => value > DOMAIN_MARGIN,
            _ => self.violation(value) > TOLERANCE,
        }
    }
}

/// The objective or a constraint: `constant` plus its terms.
#[derive(Debug)]
pub struct Function {
    pub role: Role,
    /// The stage of a local constraint.
    pub stage: Option<u32>,
    pub constant: f64,
    pub terms: std::ops::Range<usize>,
    /// Those of its variables that can move.
    pub variables: Vec<u32>,
}

/// `weight` times the expression that ends at `root`.
#[derive(Debug)]
pub struct Term {
    pub function: usize,
    pub root: u32,
    pub weight: f64,
    pub variables: Vec<u32>,
    /// Whether it has corners that a descent must blunt.
    pub kinked: bool,
    /// Whether its one corner is a function of its own.
    pub cornered: bool,
    pub linear: bool,
    /// What one evaluation costs, in sixteenths of a unit of work.
    pub cost: usize,
}

#[derive(Debug, Default)]
pub struct Model {
    pub tape: Tape,
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub terms: Vec<Term>,
    /// Each stage's z(t): the variables of its local constraints.
    pub stages: Vec<Vec<u32>>,
    pub maximize: bool,
    /// The objective as written.
    pub objective: u32,
}

impl Model {
    /// The variables that a term ties together: its constraint's, or in the objective its own.
    pub fn tied_by<'a>(&'a self, term: &'a Term) -> &'a [u32] {
        if term.function == OBJECTIVE { &term.variables } else { &self.functions[term.function].variables }
    }

    /// Adds a sum of expressions, each with its weight, as a function split into terms.
    fn add_function(&mut self, role: Role, stage: Option<u32>, mut pending: Vec<(u32, f64)>) {
        let first = self.terms.len();
        let mut constant = if role == Role::Domain { DOMAIN_MARGIN } else { 0.0 };
        while let Some((root, weight)) = pending.pop() {
            let node = self.tape.node(root);
            let factor = |index| self.tape.as_constant(index).filter(|value| value.is_normal());
            match (node.op, factor(node.a), factor(node.b)) {
                (Op::Constant(value), ..) if !value.is_nan() => constant += weight * value,
                (Op::Add, ..) => pending.extend([(node.b, weight), (node.a, weight)]),
                (Op::Subtract, ..) => pending.extend([(node.b, -weight), (node.a, weight)]),
                (Op::Negate, ..) => pending.push((node.a, -weight)),
                (Op::Multiply, Some(factor), _) => pending.push((node.b, weight * factor)),
                (Op::Multiply, _, Some(factor)) => pending.push((node.a, weight * factor)),
                (Op::Divide, _, Some(divisor)) => pending.push((node.a, weight / divisor)),
                _ => self.add_term(root, weight, stage),
            }
        }
        let terms = first..self.terms.len();
        let mut variables =
            distinct(self.terms[first..].iter().flat_map(|term| &term.variables).copied().collect());
        variables.retain(|&index| !self.variables[index as usize].is_fixed());
        self.functions.push(Function { role, stage, constant, terms, variables });
    }

    fn add_term(&mut self, root: u32, weight: f64, stage: Option<u32>) {
        let index = self.terms.len() as u32;
        let linear = matches!(self.tape.node(root).op, Op::Variable(_));
        let function = self.functions.len();
        let mut term = Term {
            function,
            root,
            weight,
            variables: Vec::new(),
            kinked: false,
            cornered: false,
            linear,
            cost: 2,
        };
        for node in &self.tape.nodes[self.tape.extent(root)] {
            term.kinked |= node.op.is_kinked();
            term.cost += match node.op {
                Op::PowerOf(2.0 | 3.0 | 4.0) => 1,
                Op::Power | Op::PowerOf(_) => 8,
                Op::Exp | Op::Log | Op::Sin | Op::Cos => 3,
                _ => 1,
            };
            if let Op::Variable(variable) = node.op
                && self.variables[variable as usize].terms.last() != Some(&index)
            {
                self.variables[variable as usize].terms.push(index);
                term.variables.push(variable);
            }
        }
        if let Some(stage) = stage {
            self.stages[stage as usize].extend(&term.variables);
        }
        self.terms.push(term);
    }

    /// Turns the edges of the region where the model is defined into constraints, which a descent
    /// can follow, and which lead back to that region from outside.
    fn add_domain_constraints(&mut self) {
        for index in 0..self.tape.nodes.len() {
            let node = self.tape.nodes[index];
            let restricted = match node.op {
                Op::Sqrt | Op::Log => true,
                Op::PowerOf(exponent) => exponent.fract() != 0.0,
                _ => false,
            };
            if restricted && self.tape.node(node.a).range.0 < 0.0 {
                self.add_function(Role::Domain, None, vec![(node.a, -1.0)]);
            }
        }
    }

    /// Gives a function to each convex corner that is a whole term of the objective. The corner of
    /// `max(a, b)` is that of `(a + b + |a - b|) / 2`.
    fn add_corners(&mut self) {
        for index in self.functions[OBJECTIVE].terms.clone() {
            let Term { root, weight, .. } = self.terms[index];
            let (node, nodes) = (self.tape.node(root), &self.tape.nodes[self.tape.extent(root)]);
            let convex = node.op.is_kinked() && (weight < 0.0) == (node.op == Op::Min);
            if convex && nodes.iter().filter(|node| node.op.is_kinked()).count() == 1 {
                (self.terms[index].kinked, self.terms[index].cornered) = (false, true);
                let inside = match node.op {
                    Op::Abs => vec![(node.a, weight)],
                    _ => vec![(node.a, weight / 2.0), (node.b, -weight / 2.0)],
                };
                self.add_function(Role::Corner, None, inside);
            }
        }
    }

    /// The objective as written, and the sum of the violations, which is NaN at an undefined point.
    pub fn measure(&self, point: &[f64], values: &mut [f64]) -> (f64, f64) {
        let mut violation = 0.0;
        for function in &self.functions {
            if matches!(function.role, Role::Equality | Role::Inequality) {
                let terms = self.terms[function.terms.clone()].iter();
                let value = terms.fold(function.constant, |sum, term| {
                    sum + term.weight * self.tape.evaluate(term.root, point, 0.0, values)
                });
                violation += if value.is_nan() { value } else { function.role.violation(value) };
            }
        }
        (self.tape.evaluate(self.objective, point, 0.0, values), violation)
    }
}

pub fn distinct(mut items: Vec<u32>) -> Vec<u32> {
    items.sort_unstable();
    items.dedup();
    items
}
