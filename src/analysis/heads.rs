//! How early each order can start and finish, and how much time must follow it.

use index_vec::{IndexVec, index_vec};

use crate::plant::{OrderId, Plant, Rules, TechId};

/// An order's times if it had all machines to itself.
pub struct Heads {
    pub head: IndexVec<OrderId, f64>,
    pub earliest_finish: IndexVec<OrderId, f64>,
    pub tail: IndexVec<OrderId, f64>,
    pub latest_end: IndexVec<OrderId, f64>,
}

impl Heads {
    /// `ready` is when each technology's machines can be set for it.
    pub fn new(plant: &Plant, ready: &IndexVec<TechId, f64>) -> Self {
        // `ready` holds the machines' rules, `finish_alone` those on runs, and a due date holds nothing back.
        let Rules {
            window,
            after,
            due: _,
            may_split: _,
            may_pause: _,
            min_volume: _,
            initial: _,
            available: _,
            calendar: _,
        } = &plant.rules;
        let zeros = index_vec![0.0; plant.orders.len()];
        let latest_end = window.iter().map(|window| window.deadline).collect();
        let mut heads = Self { head: zeros.clone(), earliest_finish: zeros.clone(), tail: zeros, latest_end };
        let needs_a_run = |order: &OrderId| plant.orders[*order].volume > 0.0;
        let orders = plant.orders_by_precedence();
        for &order in &orders {
            let earlier = after[order].orders.iter().copied().filter(needs_a_run);
            let free = earlier.map(|earlier| heads.earliest_finish[earlier] + after[order].wait);
            let first_ready = plant.techs_of(order).iter().map(|&tech| ready[tech]).fold(f64::INFINITY, f64::min);
            let head = free.fold(window[order].release.max(first_ready), f64::max);
            heads.head[order] = head;
            heads.earliest_finish[order] = finish_alone(plant, order, |tech| head.max(ready[tech]));
        }
        for order in orders.into_iter().rev().filter(needs_a_run) {
            let span = after[order].wait + least_length(plant, order);
            for &earlier in &after[order].orders {
                heads.tail[earlier] = heads.tail[earlier].max(span + heads.tail[order]);
                heads.latest_end[earlier] = heads.latest_end[earlier].min(heads.latest_end[order] - span);
            }
        }
        heads
    }
}

/// Whether an order is always made in exactly one run.
pub fn is_whole(plant: &Plant, order: OrderId) -> bool {
    !plant.preemptive && keeps_to_one_tech(plant, order) && plant.orders[order].volume > 0.0
}

fn keeps_to_one_tech(plant: &Plant, order: OrderId) -> bool {
    !plant.rules.may_split[order] || plant.techs_of(order).len() == 1
}

/// From the start of an order's first run to the end of its last.
pub fn least_length(plant: &Plant, order: OrderId) -> f64 {
    let techs = plant.techs_of(order).iter();
    if !plant.rules.may_split[order] {
        return techs.map(|&tech| plant.lot_work(order, tech, 1.0)).fold(f64::INFINITY, f64::min);
    }
    let rate: f64 = techs.clone().map(|&tech| plant.techs[tech].rate).sum();
    (plant.orders[order].volume / rate).max(techs.map(|&tech| plant.min_work(tech)).fold(f64::INFINITY, f64::min))
}

/// When `tech` can have made `share` of `order`, if it begins at `start`.
pub fn finish_on(plant: &Plant, order: OrderId, tech: TechId, start: f64, share: f64) -> f64 {
    let calendar = plant.calendar_of(tech);
    let work = plant.lot_work(order, tech, share);
    if !plant.preemptive || plant.may_pause(tech) {
        return calendar.place(start, work, plant.may_pause(tech)).end;
    }
    calendar.finish(calendar.place(start, plant.min_work(tech), false).start, work)
}

/// Infinite if the order cannot be made.
fn finish_alone(plant: &Plant, order: OrderId, start: impl Fn(TechId) -> f64) -> f64 {
    let volume = plant.orders[order].volume;
    let share = if keeps_to_one_tech(plant, order) { 1.0 } else { 0.0 };
    let finish = |tech: TechId| finish_on(plant, order, tech, start(tech), share);
    let first_finish = plant.techs_of(order).iter().map(|&tech| finish(tech)).fold(f64::INFINITY, f64::min);
    if share == 1.0 || volume == 0.0 || first_finish.is_infinite() {
        return first_finish;
    }
    let is_usable = |&tech: &TechId| finish(tech).is_finite() && !plant.calendar_of(tech).never_works();
    let starts = plant.techs_of(order).iter().copied().filter(is_usable).map(|tech| (tech, start(tech)));
    finish_together(plant, volume, starts.collect()).max(first_finish)
}

/// When the technologies can have made `volume` side by side, each from its start.
fn finish_together(plant: &Plant, volume: f64, mut starts: Vec<(TechId, f64)>) -> f64 {
    starts.sort_by(|a, b| a.1.total_cmp(&b.1));
    let Some(&(_, first)) = starts.first() else { return f64::INFINITY };
    let (mut rate, mut needed, mut finish) = (0.0, volume, f64::INFINITY);
    for &(tech, start) in &starts {
        if start < finish {
            rate += plant.techs[tech].rate;
            needed += plant.techs[tech].rate * (start - first);
            finish = first + needed / rate;
        }
    }
    if starts.iter().all(|&(tech, _)| !plant.calendar_of(tech).has_stops()) {
        return finish;
    }
    let top_rate = starts.iter().map(|&(tech, _)| plant.techs[tech].rate).sum();
    let made_by = |time: f64| {
        starts
            .iter()
            .map(|&(tech, start)| plant.techs[tech].rate * plant.calendar_of(tech).work_between(start, time))
            .sum()
    };
    time_to_reach(volume, finish, top_rate, made_by)
}

/// The first time from `from` on at which `done_by` reaches `amount`, or just before it.
/// `done_by` never falls, and never grows faster than `top_rate`.
pub fn time_to_reach(amount: f64, from: f64, top_rate: f64, done_by: impl Fn(f64) -> f64) -> f64 {
    const MOST_STEPS: usize = 32;
    // Work that is short by a rounding error must not wait for the end of a stop.
    let is_reached = |time: f64| done_by(time) >= amount - 1e-9 * amount.abs() - 1e-14 * time * top_rate;
    let at_top_rate = |time: f64| time + (amount - done_by(time)).max(0.0) / top_rate;
    let mut early = at_top_rate(from);
    if !early.is_finite() || is_reached(early) {
        return early;
    }
    let mut stride = at_top_rate(early) - early;
    for _ in 0..2 * MOST_STEPS {
        if is_reached(early + stride) {
            break;
        }
        early += stride;
        stride *= 2.0;
    }
    for _ in 0..MOST_STEPS {
        stride /= 2.0;
        if !is_reached(early + stride) {
            early += stride;
        }
    }
    at_top_rate(early)
}
