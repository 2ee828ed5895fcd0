use super::*;
use crate::milp::solution::{Claim, Content};
use crate::plant::{OperationId, TechId};
use crate::schedule::Lot;

const CHOICE: Choice = Choice::Sequence { runs: 2 };

/// The verdict on a schedule that ends 100 after `opening`.
fn verdict_at(opening: f64, evidence: Evidence) -> Verdict {
    let plant =
        Plant::parse(&format!("machines M\navailable M {opening}\nproduct P volume 100\ntech rate 1 on M")).unwrap();
    let lot = Lot { operation: OperationId::new(0), tech: TechId::new(0), work: 100.0 };
    judge(&plant, &Schedule::from_lots(&crate::problem::Problem::for_timing(&plant), vec![lot]).unwrap(), evidence)
}

fn own_bound(makespan: f64) -> Evidence {
    Evidence::new(Figures { makespan, ..Figures::default() })
}

fn exact_model() -> ModelFacts {
    ModelFacts { choice: CHOICE, is_exact: true, is_tied: true, scale_fault: None, offset: 0.0 }
}

/// Beside an own bound of 50. `column` is the solver's value, and that of its schedule.
fn with_solver(model: ModelFacts, claim: Claim, column: f64, dual_bound: Option<f64>) -> Verdict {
    let content = Content { claim, dual_bound, ..Content::default() };
    let solver = SolverEvidence::new(&content, model, Some(Answer { column, achieved: column }));
    verdict_at(0.0, Evidence { solver: Some(solver), ..own_bound(50.0) })
}

#[track_caller]
fn assert_verdict(verdict: Verdict, grounds: Grounds, bound: f64, warning: Option<&str>) {
    assert_eq!((verdict.grounds, verdict.bound()), (grounds, bound));
    assert_eq!(verdict.warnings.len(), usize::from(warning.is_some()), "{:?}", verdict.warnings);
    assert!(warning.is_none_or(|text| verdict.warnings[0].contains(text)), "{:?}", verdict.warnings);
}

#[test]
fn tolerances_count_from_when_work_can_begin() {
    for opening in [0.0, 6.6e7] {
        assert_eq!(verdict_at(opening, own_bound(opening + 99.99995)).grounds, Grounds::BoundMet);
        assert_eq!(verdict_at(opening, own_bound(opening + 99.9)).grounds, Grounds::None);
    }
}

#[test]
fn a_bound_above_the_schedule_is_dropped() {
    assert_verdict(verdict_at(0.0, own_bound(101.0)), Grounds::None, 0.0, Some("a bug in schedgen"));
    let within_runs = Evidence { bound_within_runs: Some((CHOICE, 101.0)), ..own_bound(50.0) };
    assert_verdict(verdict_at(0.0, within_runs), Grounds::None, 50.0, None);
}

#[test]
fn a_given_schedule_may_beat_the_bound_by_its_tolerance() {
    let given = |tolerance| verdict_at(0.0, Evidence { tolerance: Some(tolerance), ..own_bound(100.005) });
    assert_verdict(given(0.01), Grounds::BoundMet, 100.0, None);
    assert_verdict(given(0.001), Grounds::None, 100.0, Some("errors within the tolerance add up"));
}

#[test]
fn a_stopped_solver_gives_a_bound_only_below_its_incumbent() {
    let stopped = |column, bound| with_solver(exact_model(), Claim::Stopped, column, Some(bound));
    assert_verdict(stopped(100.0, 80.0), Grounds::None, 80.0, None);
    assert_verdict(stopped(100.0, 100.0), Grounds::None, 50.0, None);
    assert_verdict(stopped(100.0, 99.9995), Grounds::None, 50.0, None);
    assert_verdict(stopped(120.0, 100.0), Grounds::SolverClaim, 100.0, None);
    assert_verdict(stopped(120.0, 110.0), Grounds::None, 50.0, Some("another schedule needs only 100"));
}

#[test]
fn optimal_counts_for_a_tied_model_at_a_safe_scale_with_no_gap() {
    let optimal = |model, bound| with_solver(model, Claim::Optimal, 100.0, bound);
    assert_verdict(optimal(exact_model(), None), Grounds::SolverClaim, 100.0, None);
    assert_verdict(optimal(exact_model(), Some(95.0)), Grounds::None, 95.0, Some("stopped at a gap of 5%"));
    let untied = ModelFacts { is_tied: false, ..exact_model() };
    assert_verdict(optimal(untied, Some(100.0)), Grounds::None, 50.0, Some("ties it"));
    let unsafe_scale = ModelFacts { scale_fault: Some("it is huge".into()), ..exact_model() };
    assert_verdict(optimal(unsafe_scale, Some(100.0)), Grounds::None, 50.0, Some("it is huge"));
}

#[test]
fn a_restricted_proof_leaves_the_plants_bound_alone() {
    let restricted = || ModelFacts { is_exact: false, ..exact_model() };
    let claim = with_solver(restricted(), Claim::Optimal, 100.0, Some(100.0));
    assert_verdict(claim, Grounds::RestrictedClaim(CHOICE), 50.0, None);
    assert_verdict(with_solver(restricted(), Claim::Optimal, 110.0, None), Grounds::None, 50.0, None);
    let within_runs = Evidence { bound_within_runs: Some((CHOICE, 100.0)), ..own_bound(50.0) };
    assert_verdict(verdict_at(0.0, within_runs), Grounds::RestrictedBound(CHOICE), 50.0, None);
}

#[test]
fn a_default_gap_must_be_small_beside_the_work() {
    const OPENING: f64 = 1e6;
    let grounds = |offset: f64| {
        let content = Content { claim: Claim::Optimal, unstated_gap: Some(1e-4), ..Content::default() };
        let answer = Answer { column: OPENING + 100.0 - offset, achieved: OPENING + 100.0 };
        let solver = SolverEvidence::new(&content, ModelFacts { offset, ..exact_model() }, Some(answer));
        verdict_at(OPENING, Evidence { solver: Some(solver), ..Evidence::default() }).grounds
    };
    assert_eq!((grounds(OPENING), grounds(0.0)), (Grounds::SolverClaim, Grounds::None));
}
