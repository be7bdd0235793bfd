//! Figure 3 of the paper: descents in the variables, inside ascents on the penalties.

use super::block::Block;
use super::search::Search;

/// The ascents after which the penalties count as past their maximum thresholds.
pub const ROUNDS: usize = 12;
/// The ascents that a stage has on each visit. More would let neighbours outbid each other.
const STAGE_ROUNDS: usize = 3;
/// Every so many rounds the penalties fall, which lowers the walls around an infeasible region.
const DECREASE_PERIOD: usize = 5;

impl Search<'_> {
    /// Figure 3a. True if it ends at a constrained local minimum of the block.
    pub async fn figure_3a(&mut self, block: &Block, rounds: usize) -> bool {
        for round in 0..rounds {
            self.ascend(&block.constraints, round);
            // A chain may leave any smaller block.
            if round >= 2 && std::ptr::eq(block, &self.parts.whole) && !self.integers_relaxed {
                self.mend_violated().await;
            }
            self.descend_continuous(block).await;
            self.descend_discrete(block).await;
            if block.grade(&self.state).is_feasible() {
                return true;
            }
            // Higher penalties would only lift this minimum further.
            if self.cutoff.is_some_and(|cutoff| block.penalty_function(&self.state) > cutoff) {
                break;
            }
        }
        false
    }

    /// Figure 3b. True if it ends at a constrained local minimum of the model.
    pub async fn figure_3b(&mut self) -> bool {
        let parts = self.parts;
        for round in 0..STAGE_ROUNDS {
            self.ascend(&parts.global, round);
            for stage in &parts.stages {
                for round in 0..STAGE_ROUNDS {
                    self.ascend(&stage.local, round);
                    self.descend_continuous(&stage.block).await;
                    self.descend_discrete(&stage.block).await;
                    if !stage.local.iter().any(|&constraint| self.state.is_violated(constraint)) {
                        break;
                    }
                }
            }
            // Not in the figure. No stage can move alone along a constraint that it shares, so
            // without a joint descent the search would stop at the first point that meets them all.
            if self.figure_3a(&parts.whole, STAGE_ROUNDS).await {
                return true;
            }
        }
        self.figure_3a(&parts.whole, ROUNDS).await
    }

    /// Raises the penalties of the violated constraints, faster as the rounds go by. Round 0
    /// descends on the penalties as they stand.
    fn ascend(&mut self, constraints: &[usize], round: usize) {
        for &constraint in constraints.iter().filter(|_| round > 0) {
            if round.is_multiple_of(DECREASE_PERIOD) {
                self.state.decrease_penalty(constraint);
            }
            self.state.press(constraint, 1 + round / 2, self.state.is_violated(constraint));
        }
        self.state.meter.charge(1 + constraints.len() / 8);
    }
}
