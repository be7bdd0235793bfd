//! What is worked out for a task: each thing once, and only when some method asks for it.

mod goal_order;
mod invariants;
mod landmarks;
mod levels;
mod mutexes;
mod objective;
pub mod relaxation;
mod relevance;
mod successors;
mod support;
#[cfg(test)]
mod tests;
mod variables;
mod wanted;

pub use goal_order::GoalOrder;
pub use landmarks::{LandmarkId, Landmarks};
pub use mutexes::Mutexes;
pub use objective::{MEAN_PRICE, Objective, Prices};
pub use relaxation::{Factoring, Relaxation};
pub use relevance::Relevance;
pub use successors::Successors;
pub use variables::{Literal, ValueId, VariableId, Variables};
pub use wanted::{Wanted, relevant_actions};

use crate::base::{Lazy, Lists, Memory, Meter};
use crate::pddl::model::Model;
use crate::task::{ActionId, Reachable, Task};
use std::rc::Rc;

/// The work is charged to whoever asks first. A result that is an `Option` is `None` where it
/// would not fit in memory, or would take too long.
pub struct Analysis {
    pub model: Rc<Model>,
    pub task: Rc<Task>,
    pub meter: Rc<Meter>,
    pub memory: Memory,
    pub objective: Rc<Objective>,
    cache: Cache,
}

#[derive(Default)]
struct Cache {
    prices: Lazy<Rc<Prices>>,
    successors: Lazy<Successors>,
    achievers: Lazy<Rc<Lists<ActionId>>>,
    relaxation: Lazy<Option<Rc<Relaxation>>>,
    factoring: Lazy<Option<Factoring>>,
    reachable: Lazy<Reachable>,
    mutexes: Lazy<Option<Rc<Mutexes>>>,
    goal_order: Lazy<Rc<GoalOrder>>,
    landmarks: Lazy<Option<Landmarks>>,
    relevance: Lazy<Relevance>,
    variables: Lazy<Variables>,
}

impl Analysis {
    pub fn new(model: Rc<Model>, task: Task, meter: Rc<Meter>, memory: Memory) -> Self {
        let objective = Rc::new(Objective::of(&task));
        Self { model, task: Rc::new(task), meter, memory, objective, cache: Cache::default() }
    }

    /// The analysis of a task that a method has derived from this one.
    pub fn of_derived(&self, task: Task) -> Self {
        Self::new(Rc::clone(&self.model), task, Rc::clone(&self.meter), self.memory.clone())
    }

    pub async fn prices(&self) -> &Rc<Prices> {
        let objective = Rc::clone(&self.objective);
        self.once(&self.cache.prices, async move |task, meter, _| {
            Rc::new(Prices::new(task, &objective, meter).await)
        })
        .await
    }

    pub async fn successors(&self) -> &Successors {
        self.once(&self.cache.successors, async |task, meter, _| Successors::new(task, meter).await).await
    }

    /// By fact, the actions that add it, at least under some condition.
    pub async fn achievers(&self) -> &Rc<Lists<ActionId>> {
        self.once(&self.cache.achievers, async |task, meter, _| Rc::new(achievers(task, meter).await)).await
    }

    pub async fn relaxation(&self) -> Option<&Rc<Relaxation>> {
        let build = async |task: &Rc<Task>, meter: &Meter, memory: &Memory| {
            Relaxation::new(task, meter, memory).await.map(Rc::new)
        };
        self.once(&self.cache.relaxation, build).await.as_ref()
    }

    pub async fn reachable(&self) -> &Reachable {
        self.once(&self.cache.reachable, async |task, meter, _| Reachable::of(task, meter).await).await
    }

    pub async fn mutexes(&self) -> Option<&Rc<Mutexes>> {
        let find = async |task: &Rc<Task>, meter: &Meter, memory: &Memory| {
            Mutexes::new(task, meter, memory).await.map(Rc::new)
        };
        self.once(&self.cache.mutexes, find).await.as_ref()
    }

    async fn mutexes_for_ordering(&self) -> Option<Rc<Mutexes>> {
        if GoalOrder::suits(&self.task) { self.mutexes().await.cloned() } else { None }
    }

    /// This costs more than an easy task's first plan.
    pub async fn goal_order(&self) -> &Rc<GoalOrder> {
        let mutexes = self.mutexes_for_ordering().await;
        let achievers = Rc::clone(self.achievers().await);
        self.once(&self.cache.goal_order, async move |task, meter, _| {
            Rc::new(GoalOrder::new(task, mutexes.as_deref(), &achievers, meter).await)
        })
        .await
    }

    /// The goal order, if somebody has asked for it and it is ready.
    pub fn known_goal_order(&self) -> Option<&GoalOrder> {
        self.cache.goal_order.known().map(Rc::as_ref)
    }

    /// It costs as much as some dozens of evaluations without it, and takes the goal order with it. A comparison's
    /// achievers depend on the state, so a task with any has none.
    pub async fn factoring(&self) -> Option<&Factoring> {
        let (order, prices) = (Rc::clone(self.goal_order().await), Rc::clone(self.prices().await));
        let relaxation = Rc::clone(self.relaxation().await.filter(|_| self.task.comparisons.is_empty())?);
        let build = async move |task: &Rc<Task>, meter: &Meter, memory: &Memory| {
            let kind = |id| [task.action(id).schema, prices.of_action[id], order.is_futile(id).into()];
            Factoring::new(&relaxation, &kind, meter, memory).await
        };
        self.once(&self.cache.factoring, build).await.as_ref()
    }

    pub fn known_factoring(&self) -> Option<&Factoring> {
        self.cache.factoring.known()?.as_ref()
    }

    pub async fn landmarks(&self) -> Option<&Landmarks> {
        let mutexes = self.mutexes_for_ordering().await;
        let relaxation = Rc::clone(self.relaxation().await?);
        let find = async move |_: &Rc<Task>, meter: &Meter, memory: &Memory| {
            Landmarks::new(&relaxation, mutexes.as_deref(), meter, memory).await
        };
        self.once(&self.cache.landmarks, find).await.as_ref()
    }

    pub async fn relevance(&self) -> &Relevance {
        self.once(&self.cache.relevance, async |task, meter, memory| Relevance::of(task, meter, memory).await)
            .await
    }

    /// The SAS+ variables.
    pub async fn variables(&self) -> &Variables {
        let model = Rc::clone(&self.model);
        self.once(&self.cache.variables, async move |task, meter, _| {
            Variables::new(&model, task, meter).await
        })
        .await
    }

    /// The work may outlive whoever began it, so it gets shares of what it reads.
    fn once<'a, T: 'static>(
        &self,
        value: &'a Lazy<T>,
        work: impl AsyncFnOnce(&Rc<Task>, &Meter, &Memory) -> T + 'static,
    ) -> impl Future<Output = &'a T> {
        let (task, meter, memory) = (Rc::clone(&self.task), Rc::clone(&self.meter), self.memory.clone());
        value.get(|| async move { work(&task, &meter, &memory).await })
    }
}

async fn achievers(task: &Task, meter: &Meter) -> Lists<ActionId> {
    let mut adds = Lists::default();
    for actions in task.actions.chunks(1024) {
        for action in actions {
            adds.items.extend(task.possible_adds(action));
            adds.close();
        }
        meter.spend(actions.len() / 8).await;
    }
    adds.inverse(task.facts.len(), meter).await
}
