//! Holds a reported schedule against a shop. Its times need not be whole hours.

use serde_json::Value;

use super::{Job, Shop};
use crate::support::Report;
use crate::support::tiny::Goal;

const SLACK: f64 = 1e-5;

#[derive(Clone, Copy)]
struct Span {
    start: f64,
    end: f64,
}

/// A run or a setup, with the resources that it needs.
struct Work<'a> {
    span: Span,
    needs: Vec<(usize, u32)>,
    is_open: Box<dyn Fn(u32) -> bool + 'a>,
}

impl Span {
    fn of(entry: &Value) -> Self {
        Self { start: entry["start"].as_f64().unwrap(), end: entry["end"].as_f64().unwrap() }
    }

    fn worked(self, is_open: impl Fn(u32) -> bool) -> f64 {
        let hours = (self.start as u32..=self.end as u32).filter(|&hour| is_open(hour)).map(f64::from);
        hours.map(|hour| (self.end.min(hour + 1.0) - self.start.max(hour)).max(0.0)).sum()
    }
}

fn require(holds: bool, rule: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(rule.into()) }
}

/// The schedule's figures by the shop's ranking.
#[track_caller]
pub fn assert_valid(shop: &Shop, report: &Report) -> [f64; 3] {
    match figures(shop, &report.0) {
        Ok(figures) => figures,
        Err(rule) => panic!("the schedule breaks: {rule}\n{}{}\n{}", shop.text(), report.0["runs"], report.0["setups"]),
    }
}

fn figures(shop: &Shop, report: &Value) -> Result<[f64; 3], String> {
    let (jobs, entries) = (shop.jobs(), report["runs"].as_array().unwrap());
    require(entries.len() == jobs.len(), "one run for each job")?;
    let runs = jobs.iter().map(|job| run_of(shop, job, entries)).collect::<Result<Vec<_>, _>>()?;
    let mut lateness = 0.0;
    for (job, (_, span)) in jobs.iter().zip(&runs) {
        let order = &shop.orders[job.order];
        require(span.start >= f64::from(order.release) - SLACK, "release")?;
        require(order.deadline.is_none_or(|deadline| span.end <= f64::from(deadline) + SLACK), "deadline")?;
        require(!job.is_first || order.at.is_none_or(|at| (span.start - f64::from(at)).abs() <= SLACK), "at")?;
        for lag in job.after.iter().map(|&earlier| span.start - runs[earlier].1.end) {
            require(lag >= f64::from(job.lag.wait) - SLACK, "wait")?;
            require(job.lag.within.is_none_or(|within| lag <= f64::from(within) + SLACK), "within")?;
        }
        let due = order.due.filter(|_| job.is_last);
        lateness += due.map_or(0.0, |(time, weight)| f64::from(weight) * (span.end - f64::from(time)).max(0.0));
        check_stock(shop, &jobs, &runs, span.start + SLACK)?;
    }
    let mut works = Vec::new();
    for machine in 0..shop.machines.len() {
        works.extend(setups_of(shop, machine, &runs, report["setups"].as_array().unwrap())?);
    }
    let setups: f64 = works.iter().map(|setup| setup.span.worked(&setup.is_open)).sum();
    for &(tech, span) in &runs {
        let is_open = Box::new(move |hour| shop.can_run(tech, hour));
        works.push(Work { span, needs: shop.techs[tech].needs.clone(), is_open });
    }
    check_resources(shop, &works)?;
    let makespan = runs.iter().map(|run| run.1.end).fold(0.0, f64::max);
    let reported = [("lateness", lateness), ("makespan", makespan), ("setup_time", setups)];
    require(
        reported.iter().all(|(name, own)| (report[name].as_f64().unwrap() - own).abs() <= 10.0 * SLACK),
        "figures",
    )?;
    Ok(shop.ranking.map(|goal| match goal {
        Goal::Lateness => lateness,
        Goal::Makespan => makespan,
        Goal::Setups => setups,
    }))
}

fn run_of(shop: &Shop, job: &Job, entries: &[Value]) -> Result<(usize, Span), String> {
    let on = |&(tech, work): &(usize, u32)| {
        let is_own =
            |run: &&Value| run["order"] == format!("O{}", job.order) && run["technology"] == format!("t{tech}");
        Some((tech, f64::from(work), Span::of(entries.iter().find(is_own)?)))
    };
    let (tech, work, span) = job.choices.iter().find_map(on).ok_or("a technology that the job may use")?;
    require((span.worked(|hour| shop.can_run(tech, hour)) - work).abs() <= SLACK, "the length of a run")?;
    require(shop.may_pause(tech) || span.end - span.start <= work + SLACK, "pause no")?;
    Ok((tech, span))
}

fn setups_of<'a>(
    shop: &'a Shop,
    machine: usize,
    runs: &[(usize, Span)],
    entries: &[Value],
) -> Result<Vec<Work<'a>>, String> {
    let mut queue: Vec<_> = runs.iter().filter(|run| shop.techs[run.0].machines.contains(&machine)).collect();
    queue.sort_by(|a, b| a.1.start.total_cmp(&b.1.start));
    let mut listed = entries.iter().filter(|setup| setup["machine"] == format!("M{machine}")).map(Span::of);
    let own = &shop.machines[machine];
    let (mut set_for, mut free, mut setups) = (own.initial, f64::from(own.available), Vec::new());
    for &(tech, run) in queue {
        let work = shop.setup(machine, set_for, tech).ok_or("a forbidden changeover")?;
        if work > 0 {
            let (span, is_open) = (listed.next().ok_or("a missing setup")?, move |hour| shop.can_set_up(machine, hour));
            require(span.start >= free - SLACK, "a setup after the run before it")?;
            require((span.worked(is_open) - f64::from(work)).abs() <= SLACK, "the length of a setup")?;
            let needs = own.crew.map(|crew| (crew, 1)).into_iter().collect();
            setups.push(Work { span, needs, is_open: Box::new(is_open) });
            free = span.end;
        }
        require(run.start >= free - SLACK, "one thing at a time on a machine")?;
        (set_for, free) = (Some(tech), run.end);
    }
    require(listed.next().is_none(), "a setup too many")?;
    Ok(setups)
}

/// A load rises only where some work starts, or goes on at a full hour.
fn check_resources(shop: &Shop, works: &[Work<'_>]) -> Result<(), String> {
    let hours = works.iter().flat_map(|work| work.span.start as u32..=work.span.end as u32).map(f64::from);
    for time in hours.chain(works.iter().map(|work| work.span.start)).map(|time| time + SLACK) {
        for (index, resource) in shop.resources.iter().enumerate() {
            let holds = |work: &&Work<'_>| {
                (work.span.start..work.span.end).contains(&time) && (resource.is_kept || (work.is_open)(time as u32))
            };
            let needs = works.iter().filter(holds).flat_map(|work| &work.needs).filter(|need| need.0 == index);
            require(needs.map(|need| need.1).sum::<u32>() <= resource.units, "the units of a resource")?;
        }
    }
    Ok(())
}

fn check_stock(shop: &Shop, jobs: &[Job], runs: &[(usize, Span)], time: f64) -> Result<(), String> {
    let received = |item: &super::Item| -> u32 {
        item.receipts.iter().filter(|receipt| f64::from(receipt.0) <= time).map(|receipt| receipt.1).sum()
    };
    let mut levels: Vec<i64> = shop.items.iter().map(|item| i64::from(item.stock + received(item))).collect();
    for (job, (_, span)) in jobs.iter().zip(runs) {
        let (step, volume) = (&shop.steps[job.step], shop.orders[job.order].volume);
        for (flow, moment, sign) in [(step.uses, span.start, -1), (step.yields, span.end, 1)] {
            if let Some((item, each)) = flow.filter(|_| moment <= time) {
                levels[item] += sign * i64::from(each * volume);
            }
        }
    }
    require(levels.iter().all(|&level| level >= 0), "stock")
}
