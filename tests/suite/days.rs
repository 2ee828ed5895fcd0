//! Random plants, worked through several days with random news. Each day's plan comes from yesterday's.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::support::Folder;
use crate::support::tiny::Dice;

const SOLVE: &str = "solve plant.sch --solver builtin --threads 1 --time-limit 0.3";
const MACHINES: usize = 4;

/// An order and its step.
type Operation = (String, String);

struct Works {
    text: String,
    steps: Vec<Vec<&'static str>>,
    volumes: BTreeMap<Operation, f64>,
    /// What `done` says.
    reported: BTreeMap<Operation, f64>,
}

impl Works {
    fn new(dice: &mut Dice) -> Self {
        let mut text = String::from("time h\nstart 2027-03-08 06:00\nmachines M0 M1 M2 M3\n");
        let [has_shifts, has_operators, has_crew, has_stock] = [3, 3, 3, 3].map(|count| dice.one_in(count));
        let lines = [
            (has_shifts, "shifts M0 M1 M2 M3: mon-sun 06:00-18:00\n"),
            (has_operators, if dice.one_in(3) { "resource Staff 2 kept\n" } else { "resource Staff 2\n" }),
            (has_crew, "resource Fitter 1\nsetup * needs Fitter\n"),
            (has_stock, "stock Sugar 60\nreceipt Sugar 40 at 5\nreceipt Sugar 5000 at 13\n"),
            (dice.one_in(2), "split no\n"),
            (dice.one_in(4), "preemptive yes\n"),
            (dice.one_in(4), "minimise makespan\n"),
        ];
        lines.into_iter().filter(|line| line.0).for_each(|line| text += line.1);
        let mut steps = Vec::new();
        for product in 0..3 {
            text += &format!("product P{product}{}\n", if dice.one_in(6) { " pause no" } else { "" });
            steps.push(if dice.one_in(2) { vec!["Mix", "Fill"] } else { vec![""] });
            for (position, step) in steps[product].iter().enumerate() {
                let lag = [["", "", ""], ["", " wait 1", " within 6"]][position][dice.below(3)];
                text += &if step.is_empty() { String::new() } else { format!("step {step}{lag}\n") };
                text += if has_stock && position == 0 { "uses Sugar 1\n" } else { "" };
                let pace = ["rate 10", "rate 7", "rate 12 min 5", "takes 3", "rate 10 plus 1"][dice.below(5)];
                let first = dice.below(MACHINES);
                let (word, second) =
                    (if dice.one_in(6) { "" } else { "or " }, (first + 1 + dice.below(MACHINES - 1)) % MACHINES);
                let needs = if has_operators && !dice.one_in(3) { " needs Staff" } else { "" };
                text += &format!("tech {pace} on M{first} {word}M{second}{needs}\n");
            }
        }
        text += &format!("setup *: * -> * {}\n", ["0.5", "1.5", "2"][dice.below(3)]);
        let mut works = Self { text, steps, volumes: BTreeMap::new(), reported: BTreeMap::new() };
        (0..6 + dice.below(5)).for_each(|_| works.add_order(0.0, dice));
        works
    }

    fn add_order(&mut self, now: f64, dice: &mut Dice) {
        let (name, product, volume) = (format!("O{}", self.volumes.len()), dice.below(3), 10 + dice.below(40));
        self.text += &format!("order {name} P{product} volume {volume} due {}\n", now + 4.0 + dice.below(20) as f64);
        self.volumes.extend(self.steps[product].iter().map(|&step| ((name.clone(), step.into()), volume as f64)));
    }

    fn plant(&self) -> String {
        let done = self.reported.iter().map(|((order, step), volume)| format!("done {order} {step} {volume}\n"));
        self.text.clone() + &done.collect::<String>()
    }
}

fn list<'a>(plan: &'a Value, field: &str) -> &'a [Value] {
    plan[field].as_array().map_or(&[], Vec::as_slice)
}

fn number(entry: &Value, field: &str) -> f64 {
    entry[field].as_f64().unwrap()
}

fn operation(entry: &Value) -> Operation {
    (entry["order"].as_str().unwrap().into(), entry["step"].as_str().unwrap_or_default().into())
}

fn volume_in(entries: &[Value], own: &Operation) -> f64 {
    entries.iter().filter(|entry| operation(entry) == *own).map(|entry| number(entry, "volume")).sum()
}

fn sequence(plan: &Value, machine: usize, is_counted: impl Fn(&Value) -> bool) -> Vec<(Operation, &Value)> {
    let runs = list(plan, "runs").iter().filter(|run| list(run, "machines").contains(&format!("M{machine}").into()));
    runs.filter(|run| is_counted(run)).map(|run| (operation(run), &run["technology"])).collect()
}

/// What must hold of today's plan. `news` is the step that ran short.
fn check(works: &Works, (old, new): (&Value, &Value), (now, freeze): (f64, f64), news: Option<&Operation>) {
    assert_eq!(number(new, "now"), now);
    assert!(list(new, "runs").iter().all(|run| number(run, "start") >= now - 1e-9));
    for (own, &ordered) in &works.volumes {
        let (done, to_do) = (volume_in(list(new, "done"), own), volume_in(list(new, "runs"), own));
        // A minimum run may make a little more.
        let spare = if works.text.contains("min 5") { 10.0 } else { 1e-6 };
        assert!((ordered - 1e-6..=ordered + spare).contains(&(done + to_do)), "{own:?}: {done} + {to_do} of {ordered}");
        let runs = || list(old, "runs").iter().filter(|run| operation(run) == *own);
        let made = |run: &Value, time: &str| if number(run, time) <= now { number(run, "volume") } else { 0.0 };
        let [least, most] = ["end", "start"]
            .map(|time| volume_in(list(old, "done"), own) + runs().map(|run| made(run, time)).sum::<f64>());
        match news {
            Some(short) if short == own => assert!((done - works.reported[own]).abs() < 1e-6, "{own:?}: {done}"),
            Some(short) if short.0 == own.0 => {}
            _ => assert!(least - 1e-6 <= done && done <= most + 1e-6, "{own:?}: {done} is done, not {least} to {most}"),
        }
    }
    let keeps_places =
        list(new, "cautions").iter().all(|caution| !caution.as_str().unwrap().contains("cannot keep its place"));
    assert!(keeps_places || !works.reported.is_empty() || works.text.contains("pause no"));
    for machine in (0..MACHINES).filter(|_| keeps_places) {
        let is_fixed = |run: &Value| {
            number(run, "end") > now + 1e-9 && (number(run, "start") < now + freeze || run["state"] == "under way")
        };
        let mut fixed = sequence(old, machine, is_fixed);
        fixed.retain(|(own, _)| volume_in(list(new, "runs"), own) > 0.0);
        assert!(sequence(new, machine, |_| true).starts_with(&fixed), "M{machine} must begin with {fixed:?}");
    }
}

fn work_through(seed: u64) {
    let (dice, folder) = (&mut Dice::new(seed), Folder::new());
    let mut works = Works::new(dice);
    folder.write("plant.sch", works.plant());
    if folder.run(&format!("{SOLVE} -o 0.json -o 0.csv -o 0.xlsx")).status != Some(0) {
        return assert!(works.text.contains("within") || works.text.contains("pause no"), "{}", works.text);
    }
    let mut now = 0.0;
    for day in 1..=3 {
        let old: Value = serde_json::from_str(&folder.read(&format!("{}.json", day - 1))).unwrap();
        now += (1 + dice.below(28)) as f64 / 4.0;
        let (freeze, kind) = ([0.0, 0.0, 2.0, 6.0][dice.below(4)], dice.below(5));
        let begun: Vec<&Value> = list(&old, "runs").iter().filter(|run| number(run, "start") < now).collect();
        let short = begun.get(dice.below(begun.len().max(1))).map(|run| operation(run)).filter(|_| kind == 3);
        match (kind, &short) {
            (1, _) => works.text += &format!("down M{} from {} to {}\n", dice.below(MACHINES), now - 0.125, now + 3.0),
            (2, _) => works.add_order(now, dice),
            (_, Some(own)) => _ = works.reported.insert(own.clone(), works.volumes[own] * f64::from(day) / 8.0),
            _ => {}
        }
        folder.write("plant.sch", works.plant());
        let format = ["json", "csv", "xlsx"][dice.below(3)];
        let replan = format!("--from {}.{format} --now {now} --freeze {freeze} --move-cost 1000", day - 1);
        println!("seed {seed}, day {day}: {replan}\n{}", works.plant());
        folder.run(&format!("{SOLVE} {replan} -o {day}.json -o {day}.csv -o {day}.xlsx")).ok();
        let new: Value = serde_json::from_str(&folder.read(&format!("{day}.json"))).unwrap();
        check(&works, (&old, &new), (now, freeze), short.as_ref());
        if kind == 0 || kind == 4 {
            assert_eq!(list(&new["changes"], "moved"), &[] as &[Value]);
            assert!(number(&new["objective"], "value") <= number(&old["objective"], "value") + 1e-6);
        }
        let verified = folder.run(&format!("verify plant.sch {day}.{format} --format json")).report().0;
        assert_eq!(list(&verified, "runs").len(), list(&new, "runs").len());
        assert!((number(&verified, "lateness") - number(&new, "lateness")).abs() < 1e-6);
        // The plant as it stands reads back, and takes the plan's runs as they are.
        folder.run(&format!("convert plant.sch {replan} -o standing.sch")).ok();
        folder.write("runs.json", serde_json::json!({ "runs": new["runs"], "setups": new["setups"] }).to_string());
        folder.run("verify standing.sch runs.json").ok();
    }
}

#[test]
fn no_work_is_lost_or_made_twice_and_the_past_stands() {
    let seeds = |name, usual| std::env::var(name).map_or(usual, |seeds: String| seeds.parse().unwrap());
    (seeds("FIRST_SEED", 0)..seeds("PROPERTY_SEEDS", 16)).for_each(work_through);
}
