//! The rules that real plants add to the paper's problem.

use index_vec::IndexVec;

use super::{Calendar, Lag, Machine, MachineId, Need, Objective, OrderId, Plant, ProductId, TechId};

/// When an order's runs may take place.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TimeWindow {
    /// Never negative.
    pub release: f64,
    /// Infinite if there is none.
    pub deadline: f64,
    /// When its first run starts, if that is fixed.
    pub at: Option<f64>,
}

impl TimeWindow {
    pub const OPEN: Self = Self { release: 0.0, deadline: f64::INFINITY, at: None };
}

/// A time after which an order is late. It is negative if the order is overdue at the start.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Due {
    pub time: f64,
    pub weight: f64,
}

impl Due {
    /// How much later `time` is, if that is more than a rounding error.
    pub fn passed_by(self, time: f64) -> Option<f64> {
        const ROUNDING: f64 = 1e-12;
        Some(time - self.time).filter(|&late| late > ROUNDING * time.abs())
    }

    pub fn lateness(self, finish: f64) -> f64 {
        self.weight * (finish - self.time).max(0.0)
    }
}

/// No run of an order starts before all runs of `orders` have ended, and then only as `lag` allows.
/// An order without runs holds nothing back.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct After {
    /// In order, each once, and never in a cycle.
    pub orders: Vec<OrderId>,
    pub lag: Lag,
}

/// Every stage that must honour the rules takes this struct apart without `..`, so a new field
/// does not compile until each has dealt with it. Two more rules, `forbidden` and the setups from
/// `clean`, are a machine's [`Changeover`](super::Changeover)s.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Rules {
    /// Whether an order may use several technologies.
    pub may_split: IndexVec<OrderId, bool>,
    pub window: IndexVec<OrderId, TimeWindow>,
    pub due: IndexVec<OrderId, Option<Due>>,
    pub after: IndexVec<OrderId, After>,
    /// Where a step can use one of these machines, it must.
    pub on: IndexVec<OrderId, Vec<MachineId>>,
    /// Whether a product's runs may pause over a stop.
    pub may_pause: IndexVec<ProductId, bool>,
    /// The least that each run makes.
    pub min_volume: IndexVec<TechId, f64>,
    /// What a machine is set for at first. `None` is `clean`.
    pub initial: IndexVec<MachineId, Option<TechId>>,
    /// A machine does nothing before this time.
    pub available: IndexVec<MachineId, f64>,
    pub calendar: IndexVec<MachineId, Calendar>,
    /// What each setup that takes time holds.
    pub crew: IndexVec<MachineId, Vec<Need>>,
}

impl Plant {
    /// What the plant uses beyond the paper's problem, as the language spells it.
    pub(crate) fn rules_in_use(&self) -> Vec<&'static str> {
        let Rules { may_split, window, due, after, on, may_pause, min_volume, initial, available, calendar, crew: _ } =
            &self.rules;
        let has_stops = calendar.iter().any(Calendar::has_stops);
        let usage = [
            ("order", self.products.iter().any(|product| product.orders.len() != 1)),
            ("step", self.has_steps()),
            ("takes", self.techs.iter().any(|tech| !matches!(tech.pace.speed, super::Speed::Rate(_)))),
            ("plus", self.techs.iter().any(|tech| tech.pace.plus > 0.0)),
            ("on", on.iter().any(|machines| !machines.is_empty())),
            ("at", window.iter().any(|window| window.at.is_some())),
            (
                "within",
                (after.iter().map(|after| after.lag).chain(self.steps.iter().map(|step| step.lag)))
                    .any(|lag| lag.within.is_finite()),
            ),
            ("resource", !self.resources.is_empty()),
            ("stock", !self.items.is_empty()),
            ("done", self.running().is_some()),
            ("split no", may_split.iter().any(|&may| !may)),
            ("min", min_volume.iter().any(|&volume| volume > 0.0)),
            ("initial", initial.iter().any(Option::is_some)),
            ("clean", self.machines.iter().any(Machine::charges_from_clean)),
            ("available", available.iter().any(|&time| time > 0.0)),
            ("release", window.iter().any(|window| window.release > 0.0)),
            ("deadline", window.iter().any(|window| window.deadline.is_finite())),
            ("due", due.iter().any(Option::is_some)),
            ("after", after.iter().any(|after| !after.orders.is_empty())),
            ("down", calendar.iter().any(|calendar| !calendar.downtime().is_empty())),
            ("shifts", calendar.iter().any(|calendar| calendar.shifts().is_some())),
            ("pause no", has_stops && may_pause.iter().any(|&may| !may)),
            ("forbidden", self.machines.iter().any(Machine::forbids_any)),
            ("minimise setups", self.objective() == Objective::Setups),
        ];
        usage.into_iter().filter_map(|(rule, is_used)| is_used.then_some(rule)).collect()
    }

    /// See [`Calendar::has_last_chances`].
    pub(crate) fn has_last_chances(&self) -> bool {
        self.techs.indices().any(|tech| self.calendar_of(tech).has_last_chances(self.may_pause(tech)))
            || self.machines.indices().any(|machine| self.setup_calendar_of(machine).has_last_chances(true))
    }

    /// No run of `order` starts earlier, by its release, availability and calendars alone.
    pub(crate) fn opening_of(&self, order: OrderId) -> f64 {
        let TimeWindow { release, at, .. } = self.rules.window[order];
        let steps = self.steps_of(order);
        let step = *steps.iter().find(|&&step| !self.is_finished(order, step)).unwrap_or(&steps[0]);
        let release = release.max(at.unwrap_or(0.0)).max(self.stage(order, step).ready);
        let opening = |&tech: &TechId| {
            let available = self.techs[tech].machines.iter().map(|&machine| self.rules.available[machine]);
            self.calendar_of(tech).place(available.fold(release, f64::max), f64::MIN_POSITIVE, true).start
        };
        self.steps[step].techs.iter().map(opening).fold(f64::INFINITY, f64::min)
    }

    /// Far more than all its work takes. No tolerance grows with a longer time, so that one distant release or
    /// due date does not blur the rest.
    pub(crate) fn widest_span(&self) -> f64 {
        let longest = |tech| self.full_length(tech).max(self.techs[tech].pace.work(self.rules.min_volume[tech]));
        1e3 * self.techs.indices().map(longest).sum::<f64>()
    }

    /// When work can begin on the first order, and on the last. Tolerances count from these, so
    /// that they do not depend on where a plant puts its time 0.
    pub(crate) fn openings(&self) -> (f64, f64) {
        let openings = self.orders_to_make().map(|order| self.opening_of(order)).filter(|time| time.is_finite());
        openings.map(|time| (time, time)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
    }
}
