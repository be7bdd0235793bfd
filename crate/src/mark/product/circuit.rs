//! Ground conditions and expressions of both domains. Each is stored once, so equal ones have one id.

use crate::base::{Keys, ids};
use crate::mark::form::opposite;
use crate::pddl::model::{Function, NUMERIC_TOLERANCE, Operator, Relation};
use crate::pddl::operate;
use crate::validate::compare;

ids!(Node);

impl Node {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);
}

/// A fact or a fluent. The two domains share those of one name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cell {
    Fact(u32),
    Fluent(u32),
}

/// Conditions have negations on facts alone, so a comparison with no value is simply false.
#[derive(Clone, Copy)]
pub enum Gate {
    Literal(u32, bool),
    Compare(Relation, Node, Node),
    /// A conjunction if true, or else a disjunction, of a range of `parts`.
    Junction(bool, u32, u32),
    Number(f64),
    Fluent(u32),
    /// `?duration`, or `total-time` in the metric.
    Time,
    Unary(Function, Node),
    Binary(Operator, Node, Node),
}

/// The facts and values of one domain at one moment. NaN stands for no value.
#[derive(Clone, Default)]
pub struct World {
    pub facts: Vec<u64>,
    pub values: Vec<f64>,
}

impl World {
    #[inline]
    pub fn has(&self, fact: u32) -> bool {
        self.facts[fact as usize / 64] >> (fact % 64) & 1 == 1
    }

    #[inline]
    pub fn set(&mut self, fact: u32, holds: bool) {
        let word = &mut self.facts[fact as usize / 64];
        *word = *word & !(1 << (fact % 64)) | u64::from(holds) << (fact % 64);
    }

    pub fn copy(&mut self, other: &Self) {
        self.facts.clone_from(&other.facts);
        self.values.clone_from(&other.values);
    }

    pub fn equals(&self, other: &Self) -> bool {
        self.facts == other.facts
            && self.values.iter().zip(&other.values).all(|(a, b)| a.to_bits() == b.to_bits())
    }
}

pub struct Circuit {
    pub gates: Vec<Gate>,
    parts: Vec<Node>,
    pub keys: Keys,
    /// The gates read since the work was last taken.
    visits: std::cell::Cell<usize>,
}

impl Default for Circuit {
    fn default() -> Self {
        let mut circuit =
            Self { gates: Vec::new(), parts: Vec::new(), keys: Keys::default(), visits: 0.into() };
        for is_all in [true, false] {
            circuit.add(&[0, is_all.into()], Gate::Junction(is_all, 0, 0));
        }
        circuit
    }
}

impl Circuit {
    fn add(&mut self, key: &[u32], gate: Gate) -> Node {
        let (node, is_new) = self.keys.intern(key);
        self.gates.extend(is_new.then_some(gate));
        Node(node)
    }

    pub fn junction(&mut self, is_all: bool, given: &[Node]) -> Node {
        let (mut parts, decisive) = (Vec::new(), if is_all { Node::FALSE } else { Node::TRUE });
        given.iter().for_each(|part| parts.extend(self.members(part, is_all)));
        parts.sort_unstable();
        parts.dedup();
        let is_denied = |&part: &Node| match self.gates[part] {
            Gate::Literal(fact, false) => {
                self.find_literal(fact, true).is_some_and(|it| parts.binary_search(&it).is_ok())
            }
            _ => part == decisive,
        };
        match parts[..] {
            _ if parts.iter().any(is_denied) => decisive,
            [only] => only,
            _ => {
                let key: Vec<u32> =
                    [0, is_all.into()].into_iter().chain(parts.iter().map(|part| part.0)).collect();
                let (first, count) = (self.parts.len() as u32, self.gates.len());
                let node = self.add(&key, Gate::Junction(is_all, first, first + parts.len() as u32));
                self.parts.extend(parts.iter().take_while(|_| node.index() == count));
                node
            }
        }
    }

    pub fn all(&mut self, parts: &[Node]) -> Node {
        self.junction(true, parts)
    }

    /// The conjuncts of a node, or its disjuncts; which may be just itself.
    pub fn members<'c>(&'c self, node: &'c Node, is_all: bool) -> &'c [Node] {
        match self.gates[*node] {
            Gate::Junction(own, first, end) if own == is_all => &self.parts[first as usize..end as usize],
            _ => std::slice::from_ref(node),
        }
    }

    pub fn literal(&mut self, fact: u32, holds: bool) -> Node {
        self.add(&[1, fact, holds.into()], Gate::Literal(fact, holds))
    }

    pub fn find_literal(&self, fact: u32, holds: bool) -> Option<Node> {
        self.keys.find(&[1, fact, holds.into()]).map(Node)
    }

    /// That the comparison has this truth value.
    pub fn compare(&mut self, relation: Relation, left: Node, right: Node, value: bool) -> Node {
        if !value && relation == Relation::Equal {
            let sides = [Relation::Less, Relation::Greater].map(|it| self.compare(it, left, right, true));
            return self.junction(false, &sides);
        }
        let relation = if value { relation } else { opposite(relation) };
        if let (Some(left), Some(right)) = (self.constant(left), self.constant(right)) {
            return if compare(relation, left - right, NUMERIC_TOLERANCE) { Node::TRUE } else { Node::FALSE };
        }
        let is_mirrored =
            if relation == Relation::Equal { left > right } else { relation as u8 > Relation::Equal as u8 };
        let (relation, left, right) =
            if is_mirrored { (relation.mirrored(), right, left) } else { (relation, left, right) };
        self.add(&[2, relation as u32, left.0, right.0], Gate::Compare(relation, left, right))
    }

    /// The opposite, wherever the fluents have values.
    pub fn negation(&mut self, node: Node) -> Node {
        match self.gates[node] {
            Gate::Literal(fact, holds) => self.literal(fact, !holds),
            Gate::Compare(relation, left, right) => self.compare(relation, left, right, false),
            Gate::Junction(is_all, first, end) => {
                let parts: Vec<Node> =
                    (first..end).map(|at| self.negation(self.parts[at as usize])).collect();
                self.junction(!is_all, &parts)
            }
            _ => unreachable!("only conditions are negated"),
        }
    }

    pub fn number(&mut self, value: f64) -> Node {
        let value = if value.is_finite() { value + 0.0 } else { f64::NAN };
        self.add(&[3, value.to_bits() as u32, (value.to_bits() >> 32) as u32], Gate::Number(value))
    }

    pub fn constant(&self, node: Node) -> Option<f64> {
        if let Gate::Number(value) = self.gates[node] { Some(value) } else { None }
    }

    pub fn fluent(&mut self, fluent: u32) -> Node {
        self.add(&[4, fluent], Gate::Fluent(fluent))
    }

    pub fn time(&mut self) -> Node {
        self.add(&[5], Gate::Time)
    }

    pub fn unary(&mut self, function: Function, argument: Node) -> Node {
        match self.constant(argument) {
            Some(value) => self.number(function.apply(value)),
            None => self.add(&[6, function as u32, argument.0], Gate::Unary(function, argument)),
        }
    }

    pub fn binary(&mut self, operator: Operator, left: Node, right: Node) -> Node {
        let commutes = matches!(operator, Operator::Add | Operator::Multiply);
        match (operator, self.constant(left), self.constant(right)) {
            (_, Some(left), Some(right)) => self.number(operate(operator, left, right)),
            (Operator::Multiply, Some(1.0), _) | (Operator::Add, Some(0.0), _) => right,
            (Operator::Multiply, _, Some(1.0)) | (Operator::Add, _, Some(0.0)) => left,
            _ if commutes && left > right => self.binary(operator, right, left),
            _ => self.add(&[7, operator as u32, left.0, right.0], Gate::Binary(operator, left, right)),
        }
    }

    pub fn holds(&self, node: Node, world: &World, time: f64) -> bool {
        self.visits.set(self.visits.get() + 1);
        match self.gates[node] {
            Gate::Literal(fact, holds) => world.has(fact) == holds,
            Gate::Compare(relation, left, right) => compare(
                relation,
                self.value(left, world, time) - self.value(right, world, time),
                NUMERIC_TOLERANCE,
            ),
            Gate::Junction(is_all, first, end) => {
                self.parts[first as usize..end as usize]
                    .iter()
                    .all(|&part| self.holds(part, world, time) == is_all)
                    == is_all
            }
            _ => unreachable!("an expression is no condition"),
        }
    }

    pub fn value(&self, node: Node, world: &World, time: f64) -> f64 {
        self.visits.set(self.visits.get() + 1);
        match self.gates[node] {
            Gate::Number(value) => value,
            Gate::Fluent(fluent) => world.values[fluent as usize],
            Gate::Time => time,
            Gate::Unary(function, argument) => function.apply(self.value(argument, world, time)),
            Gate::Binary(operator, left, right) => {
                operate(operator, self.value(left, world, time), self.value(right, world, time))
            }
            _ => unreachable!("a condition is no expression"),
        }
    }

    /// Calls `visit` with each cell that a node reads.
    pub fn reads(&self, node: Node, visit: &mut dyn FnMut(Cell)) {
        self.visits.set(self.visits.get() + 1);
        match self.gates[node] {
            Gate::Literal(fact, _) => visit(Cell::Fact(fact)),
            Gate::Fluent(fluent) => visit(Cell::Fluent(fluent)),
            Gate::Junction(is_all, ..) => {
                self.members(&node, is_all).iter().for_each(|&part| self.reads(part, visit))
            }
            Gate::Compare(_, left, right) | Gate::Binary(_, left, right) => {
                [left, right].into_iter().for_each(|side| self.reads(side, visit))
            }
            Gate::Unary(_, argument) => self.reads(argument, visit),
            Gate::Number(_) | Gate::Time => {}
        }
    }

    /// The work of reading gates since the last call.
    pub fn take_work(&self) -> usize {
        let visits = self.visits.get();
        self.visits.set(visits % 12);
        visits / 12
    }
}
