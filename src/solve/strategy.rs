//! How the search and a solver share the work, and which schedule wins.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::external::{External, Verdict};
use super::programs::Request;
use super::workspace::Workspace;
use super::{Event, SolveOptions, Solver};
use crate::analysis::Analysis;
use crate::model::formulation::Choice;
use crate::proof::{self, Evidence, Precision};
use crate::report::Report;
use crate::schedule::Schedule;
use crate::search::{Effort, search};
use crate::wording::number;
use crate::{Error, Model, Plant, bound};

/// The most of the time limit that the search takes when a solver follows it.
const SEARCH_SHARE: f64 = 0.4;
/// What is kept of the time limit, and of a second at most, for the report.
const REPORT_SHARE: f64 = 0.05;

struct Strategy<'a> {
    plant: &'a Plant,
    options: &'a SolveOptions,
    began: Instant,
    on_event: &'a mut dyn FnMut(Event<'_>),
}

pub fn run(plant: &Plant, options: &SolveOptions, on_event: &mut dyn FnMut(Event<'_>)) -> Result<Report, Error> {
    let mut strategy = Strategy { plant, options, began: Instant::now(), on_event };
    let external = External::find(&options.solver)?;
    let choice = Choice::new(plant, &options.model)?;
    let analysis = Analysis::new(plant, choice.runs(plant));
    analysis.check()?;
    let (schedule, evidence) = match (external, choice) {
        (None, _) => strategy.search_alone(&analysis, choice)?,
        (Some(external), Choice::Sequence { .. }) => strategy.search_then_solver(&external, &analysis)?,
        (Some(external), Choice::General { .. } | Choice::Triangle { .. }) => {
            strategy.solver_first(&external, &analysis)?
        }
    };
    let bounds = bound::quick(plant, &analysis.conflicts, Default::default());
    let verdict = proof::judge(plant, &schedule, Evidence { bounds, ..evidence });
    Ok(Report::new(plant.clone(), schedule, verdict))
}

impl Strategy<'_> {
    fn note(&mut self, text: &str) {
        (self.on_event)(Event::Note(text));
    }

    fn show(&mut self, actor: &str, best: Option<f64>, bound: f64) {
        let best = best.map_or("none yet".into(), number);
        let line = format!(
            "{actor}: {:.1} s, best makespan {best}, bound {}",
            self.began.elapsed().as_secs_f64(),
            number(bound)
        );
        (self.on_event)(Event::Progress(&line));
    }

    fn is_interrupted(&self) -> bool {
        self.options.stop.load(Ordering::Relaxed)
    }

    /// One search on each thread, each with its own seed. `patience` is in brief searches.
    fn search(&mut self, analysis: &Analysis<'_>, time: Duration, patience: u64) -> Option<Schedule> {
        let options = self.options;
        let patience = Effort::brief(analysis).work * patience;
        let effort = Effort {
            work: u64::MAX,
            patience,
            limit: crate::limit::Limit { end: self.began.checked_add(time), stop: Some(&options.stop) },
            seed: 0,
        };
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        std::thread::scope(|scope| {
            let seeds = 1..options.threads.unwrap_or(1).min(cores) as u64;
            let others: Vec<_> = seeds
                .map(|seed| scope.spawn(move || search(analysis, Effort { seed, ..effort }, &mut |_| {})))
                .collect();
            let bound = bound::lower_bound(analysis.plant, &analysis.conflicts);
            let own = search(analysis, effort, &mut |best| self.show("search", best, bound));
            let found =
                others.into_iter().map(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            own.into_iter().chain(found.flatten()).min_by(|a, b| a.makespan().total_cmp(&b.makespan()))
        })
    }

    fn search_to_the_limit(&mut self, analysis: &Analysis<'_>) -> Option<Schedule> {
        const PATIENCE: u64 = 100;
        let limit = self.options.time_limit;
        self.search(analysis, limit - limit.min(Duration::from_secs(4)).mul_f64(REPORT_SHARE), PATIENCE)
    }

    fn search_alone(&mut self, analysis: &Analysis<'_>, choice: Choice) -> Result<(Schedule, Evidence), Error> {
        if !matches!(choice, Choice::Sequence { .. }) {
            let missing = if self.options.solver == Solver::Auto { "no solver is on PATH, and " } else { "" };
            return Err(Error::Options(format!(
                "{missing}the built-in search uses no `{choice}` model; leave out --formulation and --events"
            )));
        }
        if self.options.solver == Solver::Auto {
            self.note("no solver (highs, scip, cbc or glpsol) is on PATH, so the built-in search is used");
        }
        let found = self.search_to_the_limit(analysis);
        self.settle(found, None)
    }

    fn search_then_solver(
        &mut self,
        external: &External,
        analysis: &Analysis<'_>,
    ) -> Result<(Schedule, Evidence), Error> {
        const PATIENCE: u64 = 3;
        let workspace = Workspace::new(self.options.keep.as_deref(), self.plant)?;
        let time = self.options.time_limit.mul_f64(SEARCH_SHARE);
        let found = self.search(analysis, time, PATIENCE);
        let has_settled = self.began.elapsed() < time.mul_f64(0.9);
        let is_proved = found.as_ref().is_some_and(|found| {
            bound::is_met(bound::lower_bound(analysis.plant, &analysis.conflicts), found.makespan())
        });
        if is_proved {
            self.note(&format!("the built-in search met the lower bound, so {} was not needed", external.name()));
        }
        if self.is_interrupted() || (is_proved && self.options.keep.is_none()) {
            return self.settle(found, None);
        }
        let model = match Model::sequence(analysis, &self.options.model, found.as_ref()) {
            Err(Error::TooLarge(reason)) if found.is_some() => {
                self.note(&format!("only the built-in search is used, as {reason}"));
                return self.settle(found, None);
            }
            model => model?,
        };
        if is_proved {
            external.write_files(&model, &workspace)?;
            return self.settle(found, None);
        }
        let verdict = self.consult(external, &model, &workspace, analysis, found.as_ref(), has_settled);
        self.settle(found, Some(verdict.unwrap_or_else(Verdict::Failed)))
    }

    /// Whoever asks for one of the paper's models wants its answer. The search steps in only if the solver is cut short.
    fn solver_first(&mut self, external: &External, analysis: &Analysis<'_>) -> Result<(Schedule, Evidence), Error> {
        let model = Model::new(self.plant, &self.options.model)?;
        let workspace = Workspace::new(self.options.keep.as_deref(), self.plant)?;
        let verdict = self.consult(external, &model, &workspace, analysis, None, false)?;
        let is_cut_short = match &verdict {
            Verdict::Schedule(solved, evidence) => !evidence.proves(&Precision::new(self.plant), solved.makespan()),
            Verdict::EmptyHanded { .. } => true,
            Verdict::Infeasible(_) | Verdict::Failed(_) => false,
        };
        let found = is_cut_short.then(|| search(analysis, Effort::brief(analysis), &mut |_| {}));
        self.settle(found.flatten(), Some(verdict))
    }

    fn consult(
        &mut self,
        external: &External,
        model: &Model<'_>,
        workspace: &Workspace,
        analysis: &Analysis<'_>,
        found: Option<&Schedule>,
        has_settled: bool,
    ) -> Result<Verdict, Error> {
        const LEAST_SECONDS: f64 = 0.05;
        model.warnings().iter().for_each(|warning| self.note(warning));
        let (map, has_start) = external.write_files(model, workspace)?;
        let options = self.options;
        let left = options.time_limit.as_secs_f64() - (self.began.elapsed().as_secs_f64() * 10.0).floor() / 10.0;
        let seconds = ((left * 1000.0).round() / 1000.0).max(LEAST_SECONDS);
        let request = Request { seconds, threads: options.threads, has_start, trusts_start: has_start && has_settled };
        let (name, bound) = (external.name(), bound::lower_bound(analysis.plant, &analysis.conflicts));
        external.run(workspace, &map, request, &options.stop, &mut |line, standing| match line {
            Some(line) => (self.on_event)(Event::Log(line)),
            None => {
                let best = standing.best.into_iter().chain(found.map(Schedule::makespan)).reduce(f64::min);
                self.show(&name, best, bound.max(standing.bound.unwrap_or(0.0)));
            }
        })
    }

    /// The better of the two results, with what may be claimed for it.
    fn settle(&mut self, found: Option<Schedule>, verdict: Option<Verdict>) -> Result<(Schedule, Evidence), Error> {
        let of_solver = |solver| Evidence { solver, ..Evidence::default() };
        let instead = |found: Schedule, reason: String, solver| {
            let warnings = vec![format!("the schedule is the built-in search's, because {reason}")];
            (found, Evidence { warnings, ..of_solver(solver) })
        };
        let (schedule, mut evidence) = match (found, verdict) {
            (Some(found), None) => (found, Evidence::default()),
            (Some(found), Some(Verdict::Schedule(solved, evidence))) if found.makespan() < solved.makespan() => {
                (found, of_solver(Some(evidence)))
            }
            (_, Some(Verdict::Schedule(solved, evidence))) => (solved, of_solver(Some(evidence))),
            (Some(found), Some(Verdict::EmptyHanded { reason, evidence })) => instead(found, reason, Some(evidence)),
            (Some(found), Some(Verdict::Infeasible(_))) => {
                instead(found, "the solver wrongly calls the model infeasible".into(), None)
            }
            (Some(found), Some(Verdict::Failed(error))) => instead(found, error.to_string(), None),
            (None, Some(Verdict::Failed(error))) => return Err(error),
            (None, Some(Verdict::Infeasible(reason))) => return Err(Error::NoSchedule(reason)),
            (None, Some(Verdict::EmptyHanded { reason, .. })) => {
                let is_out_of_time = self.began.elapsed() >= self.options.time_limit.mul_f64(0.9);
                let when = if is_out_of_time { " in time" } else { "" };
                return Err(Error::NoSchedule(format!("no schedule was found{when}, though one may exist: {reason}")));
            }
            (None, None) => {
                let reason =
                    "no schedule was found by the built-in search, though one may exist; a solver can settle it";
                return Err(Error::NoSchedule(reason.into()));
            }
        };
        if self.is_interrupted() {
            evidence.warnings.push("interrupted; this is the best schedule so far".into());
        }
        Ok((schedule, evidence))
    }
}
