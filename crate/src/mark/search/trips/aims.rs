//! Where a trip should go.

use super::guide::readiness;
use super::{Leg, Trips};
use crate::base::ones_of;
use crate::mark::product::circuit::{Cell, Gate, Node};
use crate::mark::product::{Change, Product, StepId};
use crate::mark::search::space::Space;

impl Trips {
    /// A condition under which a step can start on this side, and is likely to do something else on the other.
    pub(super) fn occasion(
        &mut self,
        Product { circuit, steps, .. }: &mut Product,
        step: StepId,
        side: usize,
    ) -> Node {
        let Some(own) = steps[step].actions[side].first().or(steps[step].actions[1 - side].first()) else {
            return Node::FALSE;
        };
        let (ready, mut extras) = (readiness(circuit, own), Vec::new());
        if let Some(other) = steps[step].actions[1 - side].first() {
            let needs = circuit.all(&[other.snaps[0].condition, other.invariant, other.snaps[1].condition]);
            extras.push(circuit.negation(needs));
            for (one, other) in
                own.snaps.iter().zip(&other.snaps).flat_map(|(one, other)| [(one, other), (other, one)])
            {
                for write in one.writes.iter().filter(|write| other.writes.binary_search(write).is_err()) {
                    let changes = match write.cell {
                        Cell::Fact(fact) => circuit.literal(fact, write.change != Change::Set(true)),
                        Cell::Fluent(_) => Node::TRUE,
                    };
                    let guards =
                        other.writes.iter().filter(|it| (it.cell, it.change) == (write.cell, write.change));
                    let either = circuit.junction(false, &guards.map(|it| it.guard).collect::<Vec<_>>());
                    let neither = circuit.negation(either);
                    extras.push(circuit.all(&[write.guard, changes, neither]));
                }
            }
        }
        let mut targets: Vec<Node> = extras.into_iter().map(|extra| circuit.all(&[ready, extra])).collect();
        targets.retain(|&target| target != Node::FALSE);
        self.random.pick(&targets).filter(|_| self.random.chance(0.85)).unwrap_or(ready)
    }

    /// A condition under which a step may tell whether a cell is as this side has it. A comparison tells only
    /// near its bound, so that may be wanted to fail.
    pub(super) fn telling(
        &mut self,
        Product { circuit, steps, .. }: &mut Product,
        step: StepId,
        side: usize,
        cell: Cell,
    ) -> Node {
        let ready = readiness(circuit, &steps[step].actions[side][0]);
        let mut parts = circuit.members(&ready, true).to_vec();
        let bound = parts.iter().position(|&part| {
            let mut reads = false;
            circuit.reads(part, &mut |read| reads |= read == cell);
            reads && matches!(circuit.gates[part], Gate::Compare(..))
        });
        let Some(bound) = bound.filter(|_| self.random.chance(0.7)) else { return ready };
        parts[bound] = circuit.negation(parts[bound]);
        circuit.all(&parts)
    }

    /// The facts and fluents on which the two sides disagree.
    pub(super) fn divergence(&self, space: &Space) -> Vec<Cell> {
        let [one, other] = &self.here.state.worlds;
        space.meter.charge(1 + (one.facts.len() + one.values.len()) / 8);
        let facts = ones_of(one.facts.iter().zip(&other.facts).map(|(one, other)| one ^ other));
        let values = (0..)
            .zip(one.values.iter().zip(&other.values))
            .filter(|(_, (one, other))| one.to_bits() != other.to_bits());
        facts.map(Cell::Fact).chain(values.map(|(fluent, _)| Cell::Fluent(fluent))).collect()
    }

    /// A step that reads one of the cells or, if that will do, writes it. It is the first after a random place.
    pub(super) fn toucher(
        &mut self,
        space: &Space,
        cells: &[Cell],
        side: usize,
        or_writes: bool,
    ) -> Option<StepId> {
        const MOST_TRIED: usize = 5_000;
        let Product { circuit, steps, .. } = &space.product;
        let first = self.random.below(steps.len());
        let found = (first..steps.len()).chain(0..first).take(MOST_TRIED).find(|&step| {
            let mut touches = false;
            if let Some(action) = steps[step].actions[side].first() {
                action.for_each_node(&mut |node| {
                    circuit.reads(node, &mut |cell| touches |= cells.contains(&cell))
                });
                touches |= or_writes
                    && action.snaps.iter().flat_map(|snap| &snap.writes).any(|it| cells.contains(&it.cell));
            }
            touches
        });
        space.meter.charge(circuit.take_work());
        found.map(StepId::new)
    }

    /// Starts a step that has to do with what is amiss in another, so that the two may overlap.
    pub(super) async fn start_neighbour(&mut self, space: &mut Space<'_>, step: StepId) -> Leg {
        let (circuit, mut cells) = (&space.product.circuit, [Vec::new(), Vec::new()]);
        for (cells, actions) in cells.iter_mut().zip(&space.product.steps[step].actions) {
            let Some(action) = actions.first() else { continue };
            for (moment, node) in [action.snaps[0].condition, action.invariant, action.snaps[1].condition]
                .into_iter()
                .enumerate()
            {
                circuit.reads(node, &mut |cell| cells.push((cell, moment, None)));
            }
            for (moment, snap) in action.snaps.iter().enumerate() {
                cells.extend(snap.writes.iter().map(|write| (write.cell, moment, Some(write.change))));
            }
            cells.sort_unstable();
        }
        let amiss = (0..2).flat_map(|side| cells[side].iter().map(move |it| (it, side)));
        let amiss: Vec<Cell> = amiss
            .filter(|(it, side)| cells[1 - side].binary_search(it).is_err())
            .map(|(it, _)| it.0)
            .collect();
        let (Some(cell), side) = (self.random.pick(&amiss), self.random.below(2)) else { return Ok(()) };
        let Some(neighbour) = self.toucher(space, &[cell], side, true) else { return Ok(()) };
        let Product { circuit, steps, .. } = &mut space.product;
        let ready = [neighbour, step]
            .map(|it| steps[it].actions[side].first().map_or(Node::TRUE, |it| readiness(circuit, it)));
        let is_running = self.here.state.running.iter().any(|running| running.step == step);
        let target = circuit.all(&ready[..if is_running { 1 } else { 2 }]);
        self.most_running = self.most_running.max(self.here.state.running.len() + 1);
        self.head_for(space, side, target, false).await?;
        self.take(space, neighbour).await
    }
}
