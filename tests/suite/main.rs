//! Tests through the command line, with real solvers. One program, so that it links once.

mod support;

mod emit;
mod language;
mod makefile;
mod optimum;
mod paper;
mod solutions;
