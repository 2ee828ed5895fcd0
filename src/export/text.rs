//! A plant as self-contained text that reads back exactly. Maps store this text and compare it with
//! the plant file's, so what an earlier release could say must print as it did then.

use std::collections::HashSet;
use std::fmt::{self, Display, Formatter};

use super::times;
use crate::input::language;
use crate::plant::{MachineId, Name, OrderId, Plant, ProductId, Rules};
use crate::spelling::quoted;
use crate::wording::exact;

fn spelling(name: &Name) -> String {
    crate::spelling::spelling(name.as_str())
}

struct Printer<'a, 'b> {
    plant: &'a Plant,
    order_names: HashSet<&'a str>,
    out: &'a mut Formatter<'b>,
}

/// With `{:#}`, a pair that was never given a setup stays so; else it gets its 0.
impl Display for Plant {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mut printer = Printer { plant: self, order_names: self.order_names(), out };
        printer.settings()?;
        self.products.indices().try_for_each(|product| printer.product(product))?;
        printer.orders()?;
        self.machines.indices().try_for_each(|machine| printer.machine(machine))
    }
}

impl Plant {
    pub(crate) fn order_names(&self) -> HashSet<&str> {
        self.orders.iter().map(|order| order.name.as_str()).collect()
    }

    /// The order that carries the product's name.
    fn own_order(&self, product: ProductId) -> Option<OrderId> {
        let product = &self.products[product];
        product.orders.first().copied().filter(|&order| self.orders[order].name == product.name)
    }

    /// What `order` comes after, with a product's name for all its orders unless another's order has that name.
    pub(crate) fn predecessor_names(&self, order: OrderId, order_names: &HashSet<&str>) -> Vec<&Name> {
        let mut earlier = self.rules.after[order].orders.clone();
        earlier.sort_by_key(|&order| self.orders[order].product);
        let mut names = Vec::new();
        for alike in earlier.chunk_by(|&a, &b| self.orders[a].product == self.orders[b].product) {
            let id = self.orders[alike[0]].product;
            let product = &self.products[id];
            let is_short = alike.len() > 1 && !order_names.contains(product.name.as_str());
            if alike.len() == product.orders.len() && (is_short || self.own_order(id).is_some()) {
                names.push(&product.name);
            } else {
                names.extend(alike.iter().map(|&order| &self.orders[order].name));
            }
        }
        names
    }
}

impl Printer<'_, '_> {
    fn settings(&mut self) -> fmt::Result {
        let Plant { name, time_unit, epoch, preemptive, minimise, machines, .. } = self.plant;
        writeln!(self.out, "plant {}", spelling(name))?;
        if let Some(unit) = time_unit {
            writeln!(self.out, "time {}", spelling(unit))?;
        }
        if let Some(epoch) = epoch {
            writeln!(self.out, "start {}", times::date(epoch.start()))?;
            epoch.zone_name().iter().try_for_each(|zone| writeln!(self.out, "zone {zone}"))?;
        }
        if *preemptive {
            writeln!(self.out, "preemptive yes")?;
        }
        if !minimise.is_empty() {
            writeln!(self.out, "minimise {}", self.plant.stated_objectives())?;
        }
        let machine_names: Vec<String> = machines.iter().map(|machine| spelling(&machine.name)).collect();
        if !machine_names.is_empty() {
            writeln!(self.out, "machines {}\n", machine_names.join(" "))?;
        }
        Ok(())
    }

    fn product(&mut self, id: ProductId) -> fmt::Result {
        let plant = self.plant;
        write!(self.out, "product {}", spelling(&plant.products[id].name))?;
        plant.own_order(id).into_iter().try_for_each(|order| self.clauses(order))?;
        writeln!(self.out, "{}", if plant.rules.may_pause[id] { "" } else { " pause no" })?;
        for &tech in &plant.products[id].techs {
            let technology = &plant.techs[tech];
            write!(
                self.out,
                "  tech {} rate {}",
                spelling(&technology.name),
                exact(technology.pace.rate().unwrap_or_default())
            )?;
            if plant.rules.min_volume[tech] != 0.0 {
                write!(self.out, " min {}", exact(plant.rules.min_volume[tech]))?;
            }
            write!(self.out, " on")?;
            for &machine in &technology.machines {
                write!(self.out, " {}", spelling(&plant.machines[machine].name))?;
            }
            writeln!(self.out)?;
        }
        Ok(())
    }

    fn orders(&mut self) -> fmt::Result {
        let plant = self.plant;
        let others = plant.orders.iter_enumerated().filter(|&(id, order)| plant.own_order(order.product) != Some(id));
        for (position, (id, order)) in others.enumerate() {
            let (gap, product) = (if position == 0 { "\n" } else { "" }, &plant.products[order.product]);
            write!(self.out, "{gap}order {} {}", spelling(&order.name), spelling(&product.name))?;
            self.clauses(id)?;
            writeln!(self.out)?;
        }
        Ok(())
    }

    fn clauses(&mut self, order: OrderId) -> fmt::Result {
        let plant = self.plant;
        // The products and the machines print the others.
        let Rules {
            on: _,
            crew: _,
            may_split,
            window,
            due,
            after,
            may_pause: _,
            min_volume: _,
            initial: _,
            available: _,
            calendar: _,
        } = &plant.rules;
        write!(self.out, " volume {}", exact(plant.orders[order].volume))?;
        if !may_split[order] {
            write!(self.out, " split no")?;
        }
        if window[order].release != 0.0 {
            write!(self.out, " release {}", times::moment(plant, window[order].release))?;
        }
        if window[order].deadline.is_finite() {
            write!(self.out, " deadline {}", times::moment(plant, window[order].deadline))?;
        }
        if let Some(due) = due[order] {
            write!(self.out, " due {}", times::moment(plant, due.time))?;
            if due.weight != 1.0 {
                write!(self.out, " weight {}", exact(due.weight))?;
            }
        }
        for (position, name) in plant.predecessor_names(order, &self.order_names).into_iter().enumerate() {
            let name = if language::is_clause(name.as_str()) { quoted(name.as_str()) } else { spelling(name) };
            write!(self.out, "{} {name}", if position == 0 { " after" } else { "" })?;
        }
        if after[order].lag.wait != 0.0 {
            write!(self.out, " wait {}", exact(after[order].lag.wait))?;
        }
        Ok(())
    }

    fn machine(&mut self, id: MachineId) -> fmt::Result {
        let (plant, rules) = (self.plant, &self.plant.rules);
        let name = spelling(&plant.machines[id].name);
        self.matrix(id, &name)?;
        if let Some(tech) = rules.initial[id] {
            writeln!(self.out, "initial {name} {}", spelling(&plant.techs[tech].name))?;
        }
        if rules.available[id] > 0.0 {
            writeln!(self.out, "available {name} {}", times::moment(plant, rules.available[id]))?;
        }
        for times::Shift { days, from, to } in times::shifts(&rules.calendar[id]) {
            writeln!(self.out, "shifts {name}: {days} {from}-{to}")?;
        }
        for stop in rules.calendar[id].downtime() {
            let [from, to] = [stop.start, stop.end].map(|time| times::moment(plant, time));
            writeln!(self.out, "down {name} from {from} to {to}")?;
        }
        Ok(())
    }

    fn matrix(&mut self, id: MachineId, name: &str) -> fmt::Result {
        /// One long name must not widen every cell.
        const WIDEST_CELL: usize = 8;
        let (plant, machine) = (self.plant, &self.plant.machines[id]);
        let keeps_gaps = self.out.alternate();
        let is_free = machine.longest_setup() == 0.0 && !machine.forbids_any();
        if is_free && !(keeps_gaps && plant.origin.given_setups.any_on(id)) {
            return Ok(());
        }
        let mut labels: Vec<String> = machine.techs.iter().map(|&tech| spelling(&plant.techs[tech].name)).collect();
        let width = labels.iter().map(|label| label.chars().count()).max().unwrap_or(0).clamp(4, WIDEST_CELL);
        write!(self.out, "\nsetup {name} matrix\n  {:width$}", "")?;
        labels.iter().try_for_each(|label| write!(self.out, " {label:>width$}"))?;
        labels.extend(machine.charges_from_clean().then(|| "clean".into()));
        for (from, label) in labels.iter().enumerate() {
            write!(self.out, "\n  {label:width$}")?;
            for (to, &time) in machine.times_from(from).iter().enumerate() {
                let is_gap = from == to || (keeps_gaps && !plant.origin.given_setups.contains(id, from, to));
                match time {
                    _ if is_gap => write!(self.out, " {:>width$}", "-")?,
                    f64::INFINITY => write!(self.out, " {:>width$}", "x")?,
                    _ => write!(self.out, " {:>width$}", exact(time))?,
                }
            }
        }
        writeln!(self.out, "\nend")
    }
}
