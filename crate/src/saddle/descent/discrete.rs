//! The descent in the discrete neighbourhood (definition 3.1): one integer moves, or two together.

use crate::saddle::block::Block;
use crate::saddle::search::Search;
use crate::saddle::state::Change;

const PASS_LIMIT: usize = 100;

impl Search<'_> {
    /// Descends with respect to y for given x, until a local minimum.
    pub async fn descend_discrete(&mut self, block: &Block) {
        let mut free = self.movable(block, true);
        for _ in 0..PASS_LIMIT {
            self.random.shuffle(&mut free);
            if !self.move_singly(&free).await && !self.move_in_pairs(&free).await {
                break;
            }
        }
    }

    fn accepts(&self, change: Change) -> bool {
        change.descends() && !(self.staying_feasible && change.violated > 0)
    }

    async fn move_singly(&mut self, free: &[u32]) -> bool {
        let mut moved = false;
        for &index in free {
            let variable = &self.state.model.variables[index as usize];
            if variable.high - variable.low > 1.0 {
                let far = self.draw(index);
                let change = self.state.shift(&[index], &[far]);
                if !self.accepts(change) {
                    self.state.undo(0);
                }
            }
            self.slide(index);
            moved |= self.state.mark() > 0;
            self.state.keep();
            self.state.meter.spend(0).await;
        }
        moved
    }

    /// Moves one integer by 1, uphill if need be, and lets another make up for it.
    async fn move_in_pairs(&mut self, free: &[u32]) -> bool {
        let partners = free.len().saturating_sub(1).min(if self.thorough { 100 } else { 10 });
        let mut moved = false;
        for (position, &index) in free.iter().enumerate().filter(|_| partners > 0) {
            for direction in [1.0, -1.0] {
                let Some(first) = self.nudge(index, direction) else { continue };
                let mark = self.state.mark();
                for offset in 1..=partners {
                    let mut change = first;
                    change += self.slide(free[(position + offset) % free.len()]);
                    if self.accepts(change) {
                        self.state.keep();
                        moved = true;
                        break;
                    }
                    self.state.undo(mark);
                    self.state.meter.spend(0).await;
                }
                self.state.undo(0);
            }
        }
        moved
    }

    /// Moves an integer downhill as far as it goes, in steps that double and then halve.
    fn slide(&mut self, index: u32) -> Change {
        let mut total = Change::default();
        for direction in [1.0, -1.0] {
            let (start, mut length, mut growth) = (self.state.mark(), 1.0, 2.0);
            while length >= 1.0 {
                let mark = self.state.mark();
                match self.nudge(index, direction * length) {
                    Some(change) if self.accepts(change) => total += change,
                    _ => {
                        self.state.undo(mark);
                        growth = 0.5;
                    }
                }
                length *= growth;
            }
            if self.state.mark() > start {
                break;
            }
        }
        total
    }

    /// `None` if the step would leave the bounds.
    fn nudge(&mut self, index: u32, by: f64) -> Option<Change> {
        let (variable, to) =
            (&self.state.model.variables[index as usize], self.state.point[index as usize] + by);
        (variable.low <= to && to <= variable.high).then(|| self.state.shift(&[index], &[to]))
    }
}
