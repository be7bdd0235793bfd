//! What a relaxed exploration runs on: rules whose effects hold once all their preconditions do.

use super::Proposition;
use crate::base::{Lists, Meter};

#[derive(Default)]
pub struct Rules {
    /// These two are by rule.
    pub preconditions: Lists,
    pub effects: Lists,
    /// By proposition, the rules that need it.
    pub consumers: Lists,
    pub unconditional: Vec<u32>,
}

impl Rules {
    /// What it takes to settle a proposition, where reading a precondition or an effect takes 1.
    pub const SIZE_OF_PROPOSITION: usize = 8;

    /// Begins a rule, whose effects are for the caller to add.
    pub(super) fn add_needs(&mut self, needs: &[Proposition]) {
        if needs.is_empty() {
            self.unconditional.push(self.preconditions.len());
        }
        self.preconditions.push(needs);
    }

    pub(super) async fn index(&mut self, propositions: u32, meter: &Meter) {
        self.consumers = self.preconditions.inverse(propositions as usize, meter).await;
    }

    /// The steps that an exploration spends on the rules.
    pub fn size(&self) -> usize {
        self.preconditions.items.len() + self.effects.items.len() + 2 * self.effects.len() as usize
    }

    pub fn bytes(&self) -> u64 {
        self.preconditions.bytes() + self.effects.bytes() + self.consumers.bytes()
    }
}
