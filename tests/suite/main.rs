//! Tests through the command line, with real solvers. One program, so that it links once.

mod support;

mod attribute_language;
mod browser;
mod cautions;
mod cells;
mod check;
mod compatibility;
mod dated_shifts;
mod days;
mod emit;
mod exact;
mod forgotten;
mod generate;
mod input;
mod language;
mod library;
mod makefile;
mod manual;
#[cfg(unix)]
mod mock_solvers;
mod model;
mod model_supplies;
mod optimum;
mod outputs;
mod paper;
mod released_api;
mod replan;
mod routing_language;
mod rules;
mod running;
mod scale;
mod setups;
mod solutions;
mod solve;
mod start;
mod table_shapes;
mod tables;
mod three_steps;
mod verify;
mod verify_weeks;
mod views;
mod views_weeks;
mod views_workbook;
mod week_language;
mod workbooks;
