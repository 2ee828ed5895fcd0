//! A tiny plant in the plant language.

use super::{Goal, Machine, Order, Tiny};

impl Tiny {
    /// Whether each product's own volume can say all, as in the paper's plants.
    fn has_own_volumes(&self) -> bool {
        self.orders.iter().enumerate().all(|(index, order)| order.product == index && order.after.is_empty())
    }

    pub fn text(&self) -> String {
        let names = |machines: &[usize]| machines.iter().map(|machine| format!(" M{machine}")).collect::<String>();
        let mut lines = Vec::new();
        if self.machines.iter().any(|machine| !machine.shifts.is_empty()) {
            lines.push("time h\nstart 2027-01-04 00:00".into());
        }
        if !self.ranking.is_empty() {
            lines.push(format!("minimise {}", Vec::from_iter(self.ranking.iter().copied().map(Goal::name)).join(", ")));
        }
        lines.push(format!("machines{}", names(&Vec::from_iter(0..self.machines.len()))));
        for (index, product) in self.products.iter().enumerate() {
            let own = if self.has_own_volumes() { clauses(&self.orders[index]) } else { String::new() };
            lines.push(format!("product P{index}{own}{}", if product.may_pause { "" } else { " pause no" }));
            for (id, tech) in self.techs.iter().enumerate().filter(|(_, tech)| tech.product == index) {
                lines.push(format!(
                    "  tech T{id} rate {} min {} on{}",
                    tech.rate,
                    tech.min_volume,
                    names(&tech.machines)
                ));
            }
        }
        for (index, order) in self.orders.iter().enumerate().filter(|_| !self.has_own_volumes()) {
            lines.push(format!("order O{index} P{}{}", order.product, clauses(order)));
        }
        for (index, machine) in self.machines.iter().enumerate() {
            lines.extend(statements(index, machine, &self.users(index)));
        }
        lines.join("\n") + "\n"
    }
}

fn clauses(order: &Order) -> String {
    let split = if order.may_split { "yes" } else { "no" };
    let mut text = format!(" volume {} split {split} release {}", order.volume, order.release);
    text.extend(order.deadline.map(|time| format!(" deadline {time}")));
    text.extend(order.due.map(|time| format!(" due {time} weight {}", order.weight)));
    if !order.after.is_empty() {
        let earlier: String = order.after.iter().map(|earlier| format!(" O{earlier}")).collect();
        text += &format!(" after{earlier} wait {}", order.wait);
    }
    text
}

fn statements(index: usize, machine: &Machine, users: &[usize]) -> Vec<String> {
    let mut lines = Vec::new();
    for &from in users {
        for &to in users.iter().filter(|&&to| to != from) {
            let time = machine.setups[from][to].to_string().replace("inf", "forbidden");
            lines.push(format!("setup M{index}: T{from} -> T{to} {time}"));
        }
    }
    let charged = users.iter().filter(|&&to| machine.clean[to] > 0.0);
    lines.extend(charged.map(|&to| format!("setup M{index}: clean -> T{to} {}", machine.clean[to])));
    lines.extend(machine.initial.map(|tech| format!("initial M{index} T{tech}")));
    lines.push(format!("available M{index} {}", machine.available));
    lines.extend(machine.down.iter().map(|(from, to)| format!("down M{index} from {from} to {to}")));
    lines.extend(
        machine.shifts.iter().map(|(from, to)| format!("shifts M{index}: mon-sun {from:02}:00-{:02}:00", to % 24)),
    );
    lines
}
