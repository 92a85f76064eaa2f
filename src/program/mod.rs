//! A construction as a flat tape, and its evaluator.
//!
//! The hot formulas are single instructions. Everything else is recorded by running the generic
//! formula on [`trace::Term`]s, which folds constants, so a 2D model pays nothing for its z.

mod allocate;
mod bounds;
mod emit;
mod execute;
mod kernels;
mod machine;
mod operands;
mod place;
mod slopes;
mod tape;
mod trace;
mod verify;

use std::cell::RefCell;

pub(crate) use machine::Outcome;
pub(crate) use tape::Program;

use crate::lower::Lowered;
use crate::model::data::Input;
use crate::plan::Construction;
use emit::Emitter;
use trace::Recorder;

impl Program {
    /// Guards the parameters, constructs, places and verifies. The outputs are a result's row.
    pub(crate) fn compile(
        lowered: &Lowered,
        construction: &Construction,
        parameters: &[Input],
    ) -> Self {
        let recorder =
            RefCell::new(Recorder::new(construction.system.is_planar(), parameters.len()));
        let mut emitter = Emitter::new(&recorder, construction, parameters.len());
        emitter.guard_values(&lowered.conditions, parameters);
        emitter.steps(construction.steps.len());
        let outputs = emitter.verified_row(lowered);
        recorder.into_inner().finish(outputs)
    }

    /// The numbers that explain why a step has no root; see [`Emitter::figures`].
    pub(crate) fn figures(
        construction: &Construction,
        step: usize,
        parameters: &[f64],
    ) -> Vec<f64> {
        let recorder =
            RefCell::new(Recorder::new(construction.system.is_planar(), parameters.len()));
        let mut emitter = Emitter::new(&recorder, construction, parameters.len());
        emitter.steps(step);
        let outputs = emitter.figures(step).into_iter().map(|figure| figure.register()).collect();
        drop(emitter);
        let mut figures = Vec::new();
        recorder.into_inner().finish(outputs).run_one(
            parameters,
            false,
            &mut Vec::new(),
            &mut figures,
        );
        figures
    }
}
