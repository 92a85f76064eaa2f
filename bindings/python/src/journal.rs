//! Additions that either succeed or leave the model as it was.
//!
//! The library's builder keeps its first mistake for good, which would spoil a model in a notebook.
//! A copy before each addition would cost quadratic time, so a mistake is undone by replaying.

use protosolve::{Error, Model};

type Edit = Box<dyn Fn(&mut Model) -> Result<(), Error> + Send + Sync>;

pub struct Journal {
    current: Model,
    checkpoint: Model,
    since: Vec<Edit>,
}

impl Journal {
    pub fn new(model: Model) -> Self {
        Self { checkpoint: model.clone(), current: model, since: Vec::new() }
    }

    pub fn model(&self) -> &Model {
        &self.current
    }

    pub fn apply(
        &mut self,
        edit: impl Fn(&mut Model) -> Result<(), Error> + Send + Sync + 'static,
    ) -> Result<(), Error> {
        if let Err(error) = edit(&mut self.current).and_then(|()| self.current.validate()) {
            self.current = self.checkpoint.clone();
            self.since.iter().try_for_each(|edit| edit(&mut self.current))?;
            return Err(error);
        }
        self.since.push(Box::new(edit));
        // A checkpoint costs one copy of the model, so they grow rarer as it grows.
        if self.since.len() > 256 + size(&self.current) / 4 {
            self.checkpoint = self.current.clone();
            self.since.clear();
        }
        Ok(())
    }
}

/// A rough count of a model's parts.
pub fn size(model: &Model) -> usize {
    let variables = model.parameters().len() + model.unknowns().len();
    model.entities().size_hint().0 + model.constraints().len() + model.equations().len() + variables
}
