//! Changing the numbers of a model: parameter values and the prototype.

use super::build::{check_finite, free_flat};
use super::data::{Flat, Named};
use super::names::foreign;
use super::{
    Coordinates, Entity, Error, Line, Model, Parameter, Plane, Point, Quoted, Unknown, limits,
};

/// # Changing values and the prototype
impl Model {
    /// Sets a parameter's value, which must be finite and within its bounds.
    pub fn set_parameter(&mut self, parameter: Parameter, value: f64) -> Result<(), Error> {
        let stored = self.data.parameters.get(parameter.index()).ok_or_else(foreign)?;
        self.blame("parameter", &stored.name, stored.item.check(value))?;
        self.data_mut().parameters[parameter.index()].item.value = value;
        Ok(())
    }

    /// Sets an unknown's prototype value.
    pub fn set_unknown(&mut self, unknown: Unknown, value: f64) -> Result<(), Error> {
        let stored = self.data.unknowns.get(unknown.index()).ok_or_else(foreign)?;
        self.blame("unknown", &stored.name, check_finite(value))?;
        self.data_mut().unknowns[unknown.index()].item = value;
        Ok(())
    }

    /// Moves a point of the prototype.
    pub fn set_point(&mut self, point: Point, to: impl Into<Coordinates>) -> Result<(), Error> {
        let (stored, to) = (self.data.points.get(point.index()).ok_or_else(foreign)?, to.into());
        self.blame("point", &stored.name, to.check_position(self.data.dimension))?;
        self.data_mut().points[point.index()].item = to.xyz;
        Ok(())
    }

    /// Moves a free line of the prototype. A line through points moves only with them.
    pub fn set_line(
        &mut self,
        line: Line,
        point: impl Into<Coordinates>,
        direction: impl Into<Coordinates>,
    ) -> Result<(), Error> {
        let stored = self.data.lines.get(line.index());
        let moved = self.moved("line", stored, point.into(), direction.into())?;
        self.data_mut().lines[line.index()].item = moved;
        Ok(())
    }

    /// Moves a free plane of the prototype. A plane through points moves only with them.
    pub fn set_plane(
        &mut self,
        plane: Plane,
        point: impl Into<Coordinates>,
        normal: impl Into<Coordinates>,
    ) -> Result<(), Error> {
        let stored = self.data.planes.get(plane.index());
        let moved = self.moved("plane", stored, point.into(), normal.into())?;
        self.data_mut().planes[plane.index()].item = moved;
        Ok(())
    }

    /// Sets the prototype's radius of a circle, sphere or cylinder. An arc's follows its points.
    pub fn set_radius(&mut self, round: impl Into<Entity>, radius: f64) -> Result<(), Error> {
        let round = round.into();
        let name = self.data.try_entity_name(round).ok_or_else(foreign)?;
        let checked = match round {
            Entity::Circle(_) | Entity::Sphere(_) | Entity::Cylinder(_) => {
                self.data.check_round(round, radius)
            }
            _ => Err(Error::new("it has no radius of its own")),
        };
        self.blame(round.noun(), name, checked)?;
        let data = self.data_mut();
        match round {
            Entity::Circle(circle) => data.circles[circle.index()].item.radius = radius,
            Entity::Sphere(sphere) => data.spheres[sphere.index()].item.radius = radius,
            Entity::Cylinder(cylinder) => data.cylinders[cylinder.index()].item.radius = radius,
            _ => {}
        }
        Ok(())
    }

    /// Sets the title, which is saved with the model and never interpreted.
    pub fn set_title(&mut self, title: &str) -> Result<(), Error> {
        limits::check_text(title)?;
        self.restructure().title = Some(title.into());
        Ok(())
    }

    fn moved<const N: usize>(
        &self,
        noun: &str,
        stored: Option<&Named<Flat<N>>>,
        point: Coordinates,
        axis: Coordinates,
    ) -> Result<Flat<N>, Error> {
        let stored = stored.ok_or_else(foreign)?;
        let (flat, mut checked) = free_flat(point, axis, self.data.dimension);
        if let Flat::Through(_) = stored.item {
            checked = Err(Error::new("it goes through points").with_help("move those instead"));
        }
        self.blame(noun, &stored.name, checked).map(|()| flat)
    }

    fn blame(&self, noun: &str, name: &str, outcome: Result<(), Error>) -> Result<(), Error> {
        outcome.map_err(|error| {
            error.within(format_args!("{noun} {}", Quoted(name))).in_file(self.data.file.as_deref())
        })
    }
}
