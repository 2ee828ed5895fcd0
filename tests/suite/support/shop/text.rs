//! A shop in the plant language.

use std::ops::Range;

use super::{Hours, Job, Lag, Pace, Shop};

fn clause(word: &str, value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| format!(" {word} {}", value.to_string()))
}

fn positive(word: &str, value: u32) -> String {
    clause(word, (value > 0).then_some(value))
}

fn lag_text(Lag { wait, within }: Lag) -> String {
    positive("wait", wait) + &clause("within", within)
}

fn list(word: &str, names: impl Iterator<Item = String>) -> String {
    clause(word, names.reduce(|list, name| format!("{list}, {name}")))
}

fn hours_lines(name: &str, Hours { down, daily, dated }: &Hours) -> Vec<String> {
    let shift =
        |days: &str, hours: &Range<u32>| format!("shifts {name}: {days} {:02}:00-{:02}:00", hours.start, hours.end);
    let down = down.iter().map(|stop| format!("down {name} from {} to {}", stop.start, stop.end));
    let daily = daily.iter().map(|hours| shift("mon-sun", hours));
    down.chain(daily).chain(dated.iter().map(|hours| shift("2027-03-08", hours))).collect()
}

impl Shop {
    pub fn text(&self) -> String {
        let mut lines = self.heading();
        for (index, product) in self.products.iter().enumerate() {
            let pause = if product.may_pause { "" } else { " pause no" };
            lines.push(format!("product P{index}{pause} has colour c{}", product.colour));
            for step in product.steps.clone() {
                if product.steps.len() > 1 {
                    let colour = clause("has colour", self.steps[step].colour.map(|colour| format!("c{colour}")));
                    lines.push(format!(" step S{step}{}{colour}", lag_text(self.steps[step].lag)));
                }
                lines.extend(self.step_lines(step));
            }
        }
        for (index, order) in self.orders.iter().enumerate() {
            let after = list("after", order.after.iter().map(|earlier| format!("O{earlier}"))) + &lag_text(order.lag);
            let (start, end) = (self.start_text(index), self.end_text(index));
            let on = clause("on", order.on.map(|machine| format!("M{machine}")));
            lines.push(format!("order O{index} P{} volume {}{start}{end}{on}{after}", order.product, order.volume));
        }
        lines.extend(self.setup_lines());
        lines.join("\n") + "\n"
    }

    /// With a product for each step, and an order for each job.
    pub fn text_without_steps(&self) -> String {
        let mut lines = self.heading();
        for (index, step) in self.steps.iter().enumerate() {
            let product = &self.products[step.product];
            let pause = if product.may_pause { "" } else { " pause no" };
            lines.push(format!("product P{index}{pause} has colour c{}", step.colour.unwrap_or(product.colour)));
            lines.extend(self.step_lines(index));
        }
        for (index, Job { order, step, is_first, is_last, after, lag, choices }) in self.jobs().into_iter().enumerate()
        {
            let after = list("after", after.iter().map(|earlier| format!("O{earlier}"))) + &lag_text(lag);
            let start = if is_first { self.start_text(order) } else { String::new() };
            let end = if is_last { self.end_text(order) } else { String::new() };
            let on = self.orders[order].on.filter(|machine| self.techs[choices[0].0].machines.contains(machine));
            let (on, volume) = (clause("on", on.map(|machine| format!("M{machine}"))), self.orders[order].volume);
            lines.push(format!("order O{index} P{step} volume {volume}{start}{end}{on}{after}"));
        }
        lines.extend(self.setup_lines());
        lines.join("\n") + "\n"
    }

    fn start_text(&self, order: usize) -> String {
        positive("release", self.orders[order].release) + &clause("at", self.orders[order].at)
    }

    fn end_text(&self, order: usize) -> String {
        let due = self.orders[order].due.map(|(time, weight)| format!("{time} weight {weight}"));
        clause("deadline", self.orders[order].deadline) + &clause("due", due)
    }

    fn heading(&self) -> Vec<String> {
        let ranking = self.ranking.map(|goal| goal.name()).join(", ");
        let mut lines = vec![format!("time h\nstart 2027-03-08 00:00\nsplit no\nminimise {ranking}")];
        for (index, machine) in self.machines.iter().enumerate() {
            lines.push(format!("machines M{index}"));
            lines.extend(hours_lines(&format!("M{index}"), &machine.hours));
            lines.extend((machine.available > 0).then(|| format!("available M{index} {}", machine.available)));
        }
        for (index, resource) in self.resources.iter().enumerate() {
            lines.push(format!("resource R{index} {}{}", resource.units, if resource.is_kept { " kept" } else { "" }));
            lines.extend(hours_lines(&format!("R{index}"), &resource.hours));
        }
        for (index, item) in self.items.iter().enumerate() {
            lines.push(format!("stock I{index} {}", item.stock));
            lines.extend(item.receipts.iter().map(|(time, quantity)| format!("receipt I{index} {quantity} at {time}")));
        }
        lines
    }

    fn step_lines(&self, step: usize) -> Vec<String> {
        let flows = [("uses", self.steps[step].uses), ("yields", self.steps[step].yields)];
        let flows = flows.into_iter().filter_map(|(word, flow)| Some(format!("  {word} I{} {}", flow?.0, flow?.1)));
        let techs = self.techs.iter().enumerate().filter(|(_, tech)| tech.step == step).map(|(index, tech)| {
            let pace = match tech.pace {
                Pace::Rate { plus } => format!("rate 1{}", positive("plus", plus)),
                Pace::Takes(time) => format!("takes {time}"),
                Pace::Batches { time, size } => format!("takes {time} per {size}"),
            };
            let on = list("on", tech.machines.iter().map(|machine| format!("M{machine}")));
            let needs = list("needs", tech.needs.iter().map(|(resource, units)| format!("{units} R{resource}")));
            format!("  tech t{index} {pace}{on}{needs}")
        });
        flows.chain(techs).collect()
    }

    fn setup_lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, machine) in self.machines.iter().enumerate() {
            lines.extend(machine.initial.map(|tech| format!("initial M{index} t{tech}")));
            for &(from, to, time) in machine.setups.iter().filter(|setup| setup.2 != Some(0)) {
                let from = from.map_or("clean".into(), |from| format!("t{from}"));
                let time = time.map_or("forbidden".into(), |time| time.to_string());
                lines.push(format!("setup M{index}: {from} -> t{to} {time}"));
            }
            lines.extend((machine.by_colour > 0).then(|| format!("setup M{index} by colour {}", machine.by_colour)));
            lines.extend(machine.to_lighter.map(|time| format!("setup M{index} by colour: c0 -> c1 {time}")));
            lines.extend(machine.adds.then(|| format!("setup M{index} adds")));
            lines.extend(machine.crew.map(|crew| format!("setup M{index} needs R{crew}")));
        }
        lines
    }
}
