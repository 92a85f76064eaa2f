//! `protosolve draw`

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail, ensure};
use protosolve::{Drawing, Status};

use crate::args::{ModelArgs, number};
use crate::console::{counted, say};
use crate::output::Output;
use crate::picture::ensure_svg;

/// Draw the solution over its prototype, or the prototype with its fault marked
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    model: ModelArgs,

    /// The SVG file to write; - for standard output
    #[arg(short, long, value_name = "OUT.svg", default_value = "-")]
    output: PathBuf,

    /// Where a 3D model is seen from: front, back, left, right, top, bottom, iso, or
    /// AZIMUTH,ELEVATION in degrees [default: 35,22]
    #[arg(long, value_parser = view, allow_hyphen_values = true)]
    view: Option<[f64; 2]>,

    /// The picture's size in pixels [default: 900 wide, and as high as suits the model]
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = size)]
    size: Option<[u32; 2]>,

    /// Parts to leave out, separated by commas
    #[arg(long, value_name = "PARTS", value_delimiter = ',')]
    hide: Vec<Part>,

    /// Show the construction at this step, numbered as `plan` does
    #[arg(long, value_name = "N")]
    step: Option<usize>,

    /// Take the other root at a step that `plan` names; may be repeated
    #[arg(long, value_name = "STEP")]
    flip: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    Prototype,
    Labels,
    Dimensions,
    Caption,
}

fn view(text: &str) -> Result<[f64; 2], String> {
    Ok(match (text, text.split_once(',')) {
        ("front", _) => [0.0, 0.0],
        ("right", _) => [90.0, 0.0],
        ("back", _) => [180.0, 0.0],
        ("left", _) => [-90.0, 0.0],
        ("top", _) => [0.0, 90.0],
        ("bottom", _) => [0.0, -90.0],
        ("iso", _) => [45.0, 0.5_f64.sqrt().atan().to_degrees()],
        (_, Some((azimuth, elevation))) => [number(azimuth)?, number(elevation)?],
        _ => Err("expected front, back, left, right, top, bottom, iso, or angles such as 30,25")?,
    })
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.parse().ok().filter(|side| (200..=8000).contains(side));
    let sides =
        text.split_once('x').and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or_else(|| "expected two numbers from 200 to 8000, such as 1200x800".into())
}

impl Args {
    pub(super) fn run(&self) -> Result<ExitCode> {
        ensure_svg(&self.output)?;
        let plan =
            self.flip.iter().try_fold(self.model.compile()?, |plan, step| plan.flipped(step))?;
        let shown = |part| !self.hide.contains(&part);
        let mut drawing = Drawing::new()
            .prototype(shown(Part::Prototype))
            .labels(shown(Part::Labels))
            .dimensions(shown(Part::Dimensions))
            .caption(shown(Part::Caption));
        if let Some([azimuth, elevation]) = self.view {
            drawing = drawing.view(azimuth, elevation);
        }
        if let Some([width, height]) = self.size {
            drawing = drawing.size(width, height);
        }
        let file = self.model.path.display();
        if let Some(step) = self.step {
            let steps = plan.steps().len();
            let known = (1..=steps).contains(&step);
            ensure!(
                known,
                "{file}: there is no step {step}; the plan has {}",
                counted(steps, "step")
            );
            drawing = drawing.step(step - 1);
        }
        let (svg, failure) = match plan.solve(&[]) {
            Ok(solution) => (solution.draw(&drawing), None),
            Err(failure) if failure.status() == Status::Invalid => bail!("{file}: {failure}"),
            Err(failure) => (failure.draw(&drawing), Some(failure)),
        };
        Output::save(&self.output, svg.as_bytes())?;
        let Some(failure) = failure else { return Ok(ExitCode::SUCCESS) };
        say(format_args!("{file}: {}: {failure}", failure.status()));
        Ok(ExitCode::FAILURE)
    }
}
