//! Ground actions, stored flat: each list is a range of one of the task's pools.

use super::numeric::{ComparisonId, ExpressionId};
use super::{FactId, FluentId, GateId, SoftCondition, Task};
pub use crate::pddl::model::Moment;
use crate::pddl::model::{Assignment, ObjectId, Relation};
use std::marker::PhantomData;
use std::ops::Index;

/// Read with `&task[list]`.
#[derive(Clone, Copy, Debug)]
pub struct List<T> {
    pub start: u32,
    pub len: u32,
    item: PhantomData<T>,
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<T> List<T> {
    pub const EMPTY: Self = Self { start: 0, len: 0, item: PhantomData };

    /// Appends `items` to a pool.
    #[inline]
    pub fn store(pool: &mut Vec<T>, items: impl IntoIterator<Item = T>) -> Self {
        let start = pool.len();
        // Most lists have two or three items, for which `extend` costs more than it saves.
        for item in items {
            pool.push(item);
        }
        Self { start: start as u32, len: (pool.len() - start) as u32, item: PhantomData }
    }

    /// The items that a pool has from `start` to `end`.
    #[inline]
    pub fn between(start: usize, end: usize) -> Self {
        Self { start: start as u32, len: (end - start) as u32, item: PhantomData }
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    fn singles(self) -> impl Iterator<Item = Self> {
        (self.start..self.start + self.len).map(|start| Self { start, len: 1, item: PhantomData })
    }
}

macro_rules! pools {
    ($($pool:ident: $item:ty),*) => {
        #[derive(Clone, Debug, Default)]
        pub struct Pools {
            $(pub $pool: Vec<$item>),*
        }

        $(impl Index<List<$item>> for Task {
            type Output = [$item];

            #[inline]
            fn index(&self, list: List<$item>) -> &[$item] {
                &self.pools.$pool[list.start as usize..][..list.len as usize]
            }
        })*
    };
}

pools!(
    facts: FactId, fluents: FluentId, comparisons: ComparisonId, objects: ObjectId, ids: u32,
    numeric: NumericEffect, conditional: ConditionalEffect, bounds: Bound, needs: WindowNeed, gates: GateId,
    preferences: SoftCondition
);

impl Pools {
    /// How many ids of all kinds they hold.
    pub fn id_count(&self) -> usize {
        self.facts.len() + self.fluents.len() + self.comparisons.len() + self.objects.len() + self.ids.len()
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Condition {
    pub positive: List<FactId>,
    pub negative: List<FactId>,
    pub numeric: List<ComparisonId>,
}

impl Condition {
    pub fn is_empty(self) -> bool {
        self.positive.is_empty() && self.negative.is_empty() && self.numeric.is_empty()
    }

    /// Each of its literals and comparisons as a condition of its own.
    pub fn literals(self) -> impl Iterator<Item = Self> {
        let none = Self::default();
        (self.positive.singles().map(move |positive| Self { positive, ..none }))
            .chain(self.negative.singles().map(move |negative| Self { negative, ..none }))
            .chain(self.numeric.singles().map(move |numeric| Self { numeric, ..none }))
    }
}

/// No fact is both added and deleted: the add wins.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effects {
    pub add: List<FactId>,
    pub delete: List<FactId>,
    pub numeric: List<NumericEffect>,
}

#[derive(Clone, Copy, Debug)]
pub struct NumericEffect {
    pub assignment: Assignment,
    pub fluent: FluentId,
    pub value: ExpressionId,
}

#[derive(Clone, Copy, Debug)]
pub struct ConditionalEffect {
    pub condition: Condition,
    pub effects: Effects,
}

/// The start or the end of an action.
#[derive(Clone, Copy, Debug, Default)]
pub struct Snap {
    pub pre: Condition,
    pub effects: Effects,
    pub conditional: List<ConditionalEffect>,
}

#[derive(Clone, Copy, Debug, Default)]
pub enum Duration {
    #[default]
    Instant,
    /// An action whose duration is the constant 0 has all its conditions and effects in its start.
    Fixed(ExpressionId),
    Flexible(List<Bound>),
    /// Not an action of the plan but timed literals that actions also touch, which happen at this
    /// time. Made-up facts chain such events in order.
    TimedEvent(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct Bound {
    pub relation: Relation,
    pub value: ExpressionId,
}

/// A condition on a literal that only timed literals change. The scheduler meets it; no state holds it.
#[derive(Clone, Copy, Debug)]
pub struct WindowNeed {
    /// An index into `Task::windows`.
    pub literal: u32,
    pub moment: Moment,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Action {
    /// An index into the model's schemas; meaningless for a timed event.
    pub schema: u32,
    pub objects: List<ObjectId>,
    pub duration: Duration,
    pub start: Snap,
    pub invariant: Condition,
    pub end: Snap,
    pub windows: List<WindowNeed>,
    /// The action compressed into one step: conditions that must hold before it. They leave out
    /// later conditions that its own start can affect.
    pub pre: Condition,
    /// The unconditional net effects of the compressed action.
    pub add: List<FactId>,
    pub delete: List<FactId>,
    /// Whether `pre`, `add`, `delete` and the two snaps' numeric effects are the whole story: the
    /// task has no axioms, and the action no conditional effect and no condition left out of `pre`.
    pub plain: bool,
    /// What its conditions mention, perhaps to no effect: it still can't change at the same instant.
    /// Each is twice a basic fact, or twice `first_derived` plus a fluent, and then plus one at the end.
    pub idle_reads: List<u32>,
    pub preferences: List<SoftCondition>,
}

impl Action {
    pub fn is_timed_event(&self) -> bool {
        matches!(self.duration, Duration::TimedEvent(_))
    }
}

impl Task {
    /// Whether two ascending lists have a fact in common.
    pub fn meet(&self, facts: List<FactId>, others: List<FactId>) -> bool {
        self[facts].iter().any(|fact| self[others].binary_search(fact).is_ok())
    }

    /// The snap's unconditional effects, then each group of conditional ones.
    pub fn all_effects(&self, snap: &Snap) -> impl Iterator<Item = Effects> + Clone + use<'_> {
        std::iter::once(snap.effects).chain(self[snap.conditional].iter().map(|each| each.effects))
    }

    /// Every numeric effect that the action may have.
    pub fn numeric_effects(&self, action: &Action) -> impl Iterator<Item = &NumericEffect> + use<'_> {
        let mut conditional = self[action.start.conditional].iter().chain(&self[action.end.conditional]);
        let (mut list, mut end) =
            (self[action.start.effects.numeric].iter(), Some(action.end.effects.numeric));
        // Several times as fast as `flat_map`, on lists that are mostly empty.
        std::iter::from_fn(move || {
            loop {
                match list.next() {
                    None => {
                        list = self[end.take().or_else(|| Some(conditional.next()?.effects.numeric))?].iter()
                    }
                    effect => return effect,
                }
            }
        })
    }

    /// Every fact that the action may leave true.
    pub fn possible_adds(&self, action: &Action) -> impl Iterator<Item = FactId> + use<'_> {
        let conditional = self[action.start.conditional].iter().chain(&self[action.end.conditional]);
        let unconditional = if action.start.conditional.is_empty() && action.end.conditional.is_empty() {
            [action.add, List::default()]
        } else {
            [action.start.effects.add, action.end.effects.add]
        };
        let lists = unconditional.into_iter().chain(conditional.map(|each| each.effects.add));
        lists.flat_map(|list| &self[list]).copied()
    }
}
