//! A plant as self-contained text that reads back exactly. Maps store this text and compare it with
//! the plant file's, so what an earlier release could say must print as it did then.

mod products;
mod setups;

use std::collections::HashSet;
use std::fmt::{self, Display, Formatter};

use super::times;
use crate::input::language;
use crate::plant::{Calendar, Lag, MachineId, Name, Need, OrderId, Plant, ProductId, Rules};
use crate::spelling::quoted;
use crate::wording::exact;

fn spelling(name: &Name) -> String {
    crate::spelling::spelling(name.as_str())
}

struct Printer<'a, 'b> {
    plant: &'a Plant,
    order_names: HashSet<&'a str>,
    needs_matrices: bool,
    out: &'a mut Formatter<'b>,
}

/// With `{:#}`, a pair that was never given a setup stays so; else it gets its 0.
impl Display for Plant {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if self.running().is_some() {
            self.written().fmt(out)?;
            writeln!(out)?;
            return super::past::statements(self)
                .iter()
                .try_for_each(|(keyword, rest)| writeln!(out, "{keyword} {rest}"));
        }
        let mut printer =
            Printer { plant: self, order_names: self.order_names(), needs_matrices: setups::needs_matrices(self), out };
        printer.settings()?;
        printer.supplies()?;
        self.products.indices().try_for_each(|product| printer.product(product))?;
        printer.orders()?;
        self.machines.indices().try_for_each(|machine| printer.machine(machine))?;
        printer.setups_by_attribute()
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

    fn supplies(&mut self) -> fmt::Result {
        let plant = self.plant;
        for resource in &plant.resources {
            let name = spelling(&resource.name);
            writeln!(self.out, "resource {name} {}{}", resource.units, if resource.is_kept { " kept" } else { "" })?;
            self.calendar(&resource.calendar, &name)?;
        }
        for item in &plant.items {
            let name = spelling(&item.name);
            writeln!(self.out, "stock {name} {}", exact(item.stock))?;
            for receipt in &item.receipts {
                writeln!(
                    self.out,
                    "receipt {name} {} at {}",
                    exact(receipt.quantity),
                    times::moment(plant, receipt.time)
                )?;
            }
        }
        if plant.resources.is_empty() && plant.items.is_empty() { Ok(()) } else { writeln!(self.out) }
    }

    /// Always with their numbers, which tell the keyword from a machine.
    fn needs(&mut self, needs: &[Need]) -> fmt::Result {
        let resources = &self.plant.resources;
        self.list(
            " needs ",
            ", ",
            needs.iter().map(|need| format!("{} {}", need.units, spelling(&resources[need.resource].name))),
        )
    }

    /// Nothing for an empty one.
    fn list(&mut self, opening: &str, separator: &str, entries: impl Iterator<Item = String>) -> fmt::Result {
        entries
            .enumerate()
            .try_for_each(|(at, entry)| write!(self.out, "{}{entry}", if at == 0 { opening } else { separator }))
    }

    fn wait(&mut self, lag: Lag) -> fmt::Result {
        if lag.wait != 0.0 { write!(self.out, " wait {}", exact(lag.wait)) } else { Ok(()) }
    }

    fn within(&mut self, lag: Lag) -> fmt::Result {
        if lag.within.is_finite() { write!(self.out, " within {}", exact(lag.within)) } else { Ok(()) }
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
            may_split,
            window,
            due,
            after,
            on,
            may_pause: _,
            min_volume: _,
            initial: _,
            available: _,
            calendar: _,
            crew: _,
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
        // These come before `after`, where they could be taken for names.
        self.list(" on ", " or ", on[order].iter().map(|&machine| spelling(&plant.machines[machine].name)))?;
        window[order].at.iter().try_for_each(|&time| write!(self.out, " at {}", times::moment(plant, time)))?;
        plant.orders[order].note.iter().try_for_each(|note| write!(self.out, " note {}", quoted(note.as_str())))?;
        self.within(after[order].lag)?;
        let spelt =
            |name: &Name| if language::is_clause(name.as_str()) { quoted(name.as_str()) } else { spelling(name) };
        self.list(" after ", " ", plant.predecessor_names(order, &self.order_names).into_iter().map(spelt))?;
        self.wait(after[order].lag)
    }

    fn machine(&mut self, id: MachineId) -> fmt::Result {
        let (plant, rules) = (self.plant, &self.plant.rules);
        let name = spelling(&plant.machines[id].name);
        self.ordinary_setups(id, &name)?;
        if !rules.crew[id].is_empty() {
            write!(self.out, "setup {name}")?;
            self.needs(&rules.crew[id])?;
            writeln!(self.out)?;
        }
        if let Some(tech) = rules.initial[id] {
            writeln!(self.out, "initial {name} {}", spelling(&plant.techs[tech].name))?;
        }
        if rules.available[id] > 0.0 {
            writeln!(self.out, "available {name} {}", times::moment(plant, rules.available[id]))?;
        }
        self.calendar(&rules.calendar[id], &name)
    }

    fn calendar(&mut self, calendar: &Calendar, name: &str) -> fmt::Result {
        let plant = self.plant;
        for times::Shift { days, from, to } in times::shifts(calendar).into_iter().chain(times::dated_shifts(calendar))
        {
            writeln!(self.out, "shifts {name}: {days} {from}-{to}")?;
        }
        for stop in calendar.downtime() {
            let [from, to] = [stop.start, stop.end].map(|time| times::moment(plant, time));
            writeln!(self.out, "down {name} from {from} to {to}")?;
        }
        Ok(())
    }
}
