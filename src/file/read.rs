//! From a parsed document to a model. The builder checks the meaning; this adds the place.

use smallvec::SmallVec;

use super::value::{Fault, Kind, Read, Value, count_lines};
use super::{VERSION, memory, meta};
use crate::model::data::Syntax;
use crate::model::{
    Constraint, ConstraintKind, Coordinates, Entity, Error, Handle, Model, Point, limits,
};

#[rustfmt::skip]
const SECTIONS: [&str; 16] = [
    "version", "dimension", "title", "meta", "parameters", "unknowns", "equations", "points",
    "lines", "planes", "circles", "arcs", "spheres", "cylinders", "constraints", "$schema",
];

pub(super) fn read<'a, V: Value<'a>>(source: &str, root: V) -> Read<Model> {
    let (sections, stray) = root.known_fields(SECTIONS)?;
    let [version, dimension, title, meta, parameters, unknowns, equations, rest @ ..] = sections;
    let [points, lines, planes, circles, arcs, spheres, cylinders, constraints, _] = rest;
    // A newer version explains an unknown key, so it is checked first.
    version.map_or(Ok(()), check_version)?;
    stray.map_or(Ok(()), Err)?;

    let dimension = match dimension {
        Some(value) => stated_dimension(value)?,
        None if planes.or(points).or(lines).or(unknowns).is_none() => {
            return Err(root.fault(Error::new("the model has no \"points\"")));
        }
        None => implied_dimension(points, lines).unwrap_or(if planes.is_some() { 3 } else { 2 }),
    };
    let mut reader = Reader {
        source,
        model: Model::new(dimension),
        unreserved: 0,
        counted: 0,
        line: 1,
        operands: Vec::new(),
    };
    let data = reader.model.data_mut();
    data.title = title.map(Value::text).transpose()?.map(Into::into);
    data.meta =
        meta.map(|v| meta::transcribe(source, v, Syntax::Json)).transpose()?.map(Into::into);

    reader.section(parameters, "parameter", Reader::parameter)?;
    reader.section(unknowns, "unknown", Reader::unknown)?;
    reader.section(points, "point", Reader::point)?;
    reader.section(lines, "line", Reader::line)?;
    reader.section(planes, "plane", Reader::plane)?;
    reader.section(circles, "circle", |r, name, v| r.round(name, v, "center", Model::circle))?;
    reader.section(arcs, "arc", Reader::arc)?;
    reader.section(spheres, "sphere", |r, name, v| r.round(name, v, "center", Model::sphere))?;
    reader
        .section(cylinders, "cylinder", |r, name, v| r.round(name, v, "axis", Model::cylinder))?;
    if let Some(list) = equations {
        list.items(|item| reader.equation(item))?;
    }
    if let Some(list) = constraints {
        list.items(|item| reader.constraint(item))?;
    }
    Ok(reader.model)
}

fn check_version<'a>(value: impl Value<'a>) -> Read {
    let version = value.number().map_err(|fault| fault.about("key", "version"))?;
    let error = if version == f64::from(VERSION) {
        return Ok(());
    } else if version > f64::from(VERSION) {
        Error::new(format!("the file is in version {version} of the format, newer than {VERSION}"))
            .with_help("upgrade protosolve")
    } else {
        Error::new(format!("the format has no version {version}"))
            .with_help(format!("write {VERSION}"))
    };
    Err(value.fault(error))
}

fn stated_dimension<'a>(value: impl Value<'a>) -> Read<usize> {
    match value.number() {
        Ok(2.0) => Ok(2),
        Ok(3.0) => Ok(3),
        _ => Err(value.fault(Error::new("the dimension must be the number 2 or 3"))),
    }
}

/// From the first point, or else the first line. A fault in either is reported when it is read.
fn implied_dimension<'a, V: Value<'a>>(points: Option<V>, lines: Option<V>) -> Option<usize> {
    let first = |table: Option<V>| {
        let mut found = None;
        let _stopped = table?.entries(|_, value| {
            found = Some(value);
            Err(value.fault(Error::new("")))
        });
        found
    };
    let coordinates = first(points).or_else(|| first(lines)?.known_fields(["point"]).ok()?.0[0])?;
    let mut count = 0;
    let counted = coordinates.items(|_| {
        count += 1;
        Ok(())
    });
    counted.ok().map(|()| count.clamp(2, 3))
}

struct Reader<'s> {
    source: &'s str,
    model: Model,
    /// Bytes read since the model last made room.
    unreserved: usize,
    /// The offset up to which lines are counted, and the line there.
    counted: usize,
    line: usize,
    operands: Vec<Entity>,
}

impl Reader<'_> {
    /// Reads a table of named things.
    fn section<'a, V: Value<'a>>(
        &mut self,
        table: Option<V>,
        noun: &str,
        read: impl Fn(&mut Self, &str, V) -> Read,
    ) -> Read {
        let Some(table) = table else { return Ok(()) };
        let plural = format!("{noun}s");
        table.expect(Kind::Table).map_err(|fault| fault.about("key", &plural))?;
        // Counting is several times quicker than reading up to the limit.
        if table.span().len() > 8 * limits::NAMED {
            let mut count = 0;
            table.entries(|_, value| {
                count += 1;
                limits::check_count(count, limits::NAMED, &plural).map_err(|e| value.fault(e))
            })?;
        }
        table.entries(|key, value| {
            self.make_room(value, key.text.len())?;
            read(self, &key.text, value).map_err(|mut fault| {
                if SECTIONS.contains(&&*key.text) {
                    fault = fault.with_help("move it to the top level: in TOML, above any [table]");
                }
                fault.about(noun, &key.text)
            })?;
            self.model.validate().map_err(|error| Fault::new(key.offset, error))
        })
    }

    fn make_room<'a>(&mut self, next: impl Value<'a>, key_length: usize) -> Read {
        // A TOML table's span is only its header, so everything counts for a few bytes more.
        self.unreserved += next.span().len() + key_length + 8;
        if self.unreserved > memory::STRIDE {
            self.unreserved = 0;
            memory::make_room(self.model.data_mut()).map_err(|error| next.fault(error))?;
        }
        Ok(())
    }

    fn parameter<'a, V: Value<'a>>(&mut self, name: &str, value: V) -> Read {
        if value.kind() != Kind::Table {
            self.model.parameter(name, value.number()?);
            return Ok(());
        }
        let [number, min, max] = value.fields(["value", "min", "max"])?;
        let min = min.map_or(Ok(f64::NEG_INFINITY), V::number)?;
        let max = max.map_or(Ok(f64::INFINITY), V::number)?;
        self.model.bounded_parameter(name, value.required(number, "value")?.number()?, min..=max);
        Ok(())
    }

    fn unknown<'a, V: Value<'a>>(&mut self, name: &str, value: V) -> Read {
        self.model.unknown(name, value.number()?);
        Ok(())
    }

    fn point<'a, V: Value<'a>>(&mut self, name: &str, value: V) -> Read {
        self.model.point(name, self.coordinates(value)?);
        Ok(())
    }

    fn line<'a, V: Value<'a>>(&mut self, name: &str, value: V) -> Read {
        match self.flat(value, "direction")? {
            Written::Through([from, to]) => self.model.line_through(name, from, to),
            Written::Free(point, direction) => self.model.line(name, point, direction),
        };
        Ok(())
    }

    fn plane<'a, V: Value<'a>>(&mut self, name: &str, value: V) -> Read {
        match self.flat(value, "normal")? {
            Written::Through([p, q, r]) => self.model.plane_through(name, p, q, r),
            Written::Free(point, normal) => self.model.plane(name, point, normal),
        };
        Ok(())
    }

    fn flat<'a, const N: usize>(&self, table: impl Value<'a>, axis_key: &str) -> Read<Written<N>> {
        match table.fields(["through", "point", axis_key])? {
            [Some(through), None, None] => {
                let (points, count) = first_items::<_, _, N>(through, |item| self.reference(item))?;
                let miscounted =
                    || Error::new(format!("it must go through {N} points, not {count}"));
                let points = points.into_inner().ok().filter(|_| count == N);
                points.map(Written::Through).ok_or_else(|| through.fault(miscounted()))
            }
            [None, Some(point), Some(axis)] => {
                Ok(Written::Free(self.coordinates(point)?, self.coordinates(axis)?))
            }
            _ => Err(table.fault(Error::new(format!(
                "it needs either \"through\", or both \"point\" and \"{axis_key}\""
            )))),
        }
    }

    fn round<'a, Core: Handle, Round>(
        &mut self,
        name: &str,
        table: impl Value<'a>,
        core_key: &str,
        add: fn(&mut Model, &str, Core, f64) -> Round,
    ) -> Read {
        let [core, radius] = table.fields([core_key, "radius"])?;
        let core = self.reference(table.required(core, core_key)?)?;
        add(&mut self.model, name, core, table.required(radius, "radius")?.number()?);
        Ok(())
    }

    fn arc<'a, V: Value<'a>>(&mut self, name: &str, table: V) -> Read {
        let [center, start, end] = table.fields(["center", "start", "end"])?;
        let point = |field, key| self.reference(table.required(field, key)?);
        let points = [point(center, "center")?, point(start, "start")?, point(end, "end")?];
        self.model.arc(name, points[0], points[1], points[2]);
        Ok(())
    }

    fn equation<'a>(&mut self, value: impl Value<'a>) -> Read {
        self.make_room(value, 0)?;
        self.model.equation(&value.text()?);
        self.model.validate().map_err(|error| value.fault(error))
    }

    fn constraint<'a, V: Value<'a>>(&mut self, table: V) -> Read {
        self.make_room(table, 0)?;
        let handle = Constraint(self.model.constraints().len() as u32);
        let numbered = |fault: Fault| fault.about("constraint", &format!("#{}", handle.0));
        let [kind, of, value, name] =
            table.fields(["type", "of", "value", "name"]).map_err(numbered)?;
        let stated = self.unnamed_constraint(table, kind, of, value);
        let Some(name) = name else { return stated.map_err(numbered) };
        let text = name.text().map_err(numbered)?;
        stated
            .and_then(|()| {
                self.model.data_mut().name_constraint(handle, &text).map_err(|e| name.fault(e))
            })
            .map_err(|fault| fault.about("constraint", &text))
    }

    fn unnamed_constraint<'a, V: Value<'a>>(
        &mut self,
        table: V,
        kind: Option<V>,
        of: Option<V>,
        value: Option<V>,
    ) -> Read {
        let kind = table.required(kind, "type")?;
        let kind: ConstraintKind = kind.text()?.parse().map_err(|error| kind.fault(error))?;
        let of = table.required(of, "of")?;
        self.read_operands(of)?;
        let line = self.line_at(table.span().start);
        let data = self.model.data_mut();
        data.push_constraint(kind, &self.operands, line).map_err(|error| of.fault(error))?;
        let Some(value) = value else {
            return kind.check_valued(false).map_err(|error| table.fault(error));
        };
        match value.kind() {
            Kind::Number => data.give_number(value.number()?),
            Kind::Text => data.give_expression(&value.text()?),
            _ => Err(value.mismatch("a number or an expression")),
        }
        .map_err(|error| value.fault(error))
    }

    fn read_operands<'a>(&mut self, list: impl Value<'a>) -> Read {
        self.operands.clear();
        if list.span().len() > memory::STRIDE {
            // Operands are gathered here, sorted in a copy, and stored in the model.
            let most = (list.span().len() / 3).min(limits::NAMED);
            let room = self.model.data_mut().operands.try_reserve_exact(most);
            room.map_err(|_| memory::exhausted())
                .and_then(|()| memory::ensure(4 * most * size_of::<Entity>()))
                .map_err(|error| list.fault(error))?;
        }
        list.items(|item| {
            self.operands.push(self.reference(item)?);
            limits::check_count(self.operands.len(), limits::NAMED, "operands in a constraint")
                .map_err(|error| item.fault(error))
        })
    }

    /// Constraints come in the order of the text, so each byte is counted once.
    fn line_at(&mut self, offset: usize) -> u32 {
        self.line += self.source.as_bytes().get(self.counted..offset).map_or(0, count_lines);
        self.counted = self.counted.max(offset);
        self.line as u32
    }

    fn reference<'a, H: Handle>(&self, name: impl Value<'a>) -> Read<H> {
        self.model.lookup(&name.text()?).map_err(|error| name.fault(error))
    }

    fn coordinates<'a, V: Value<'a>>(&self, list: V) -> Read<Coordinates> {
        let (values, count) = first_items::<_, _, 3>(list, V::number)?;
        if count != self.model.dimension() {
            return Err(list.fault(Coordinates::miscounted(count, self.model.dimension())));
        }
        Ok(values.as_slice().into())
    }
}

/// A line or a plane as a file gives it.
enum Written<const N: usize> {
    Through([Point; N]),
    Free(Coordinates, Coordinates),
}

/// Reads at most `N` items of a list, and counts them all.
fn first_items<'a, V: Value<'a>, T, const N: usize>(
    list: V,
    read: impl Fn(V) -> Read<T>,
) -> Read<(SmallVec<[T; N]>, usize)> {
    let (mut items, mut count) = (SmallVec::new(), 0);
    list.items(|item| {
        if count < N {
            items.push(read(item)?);
        }
        count += 1;
        Ok(())
    })?;
    Ok((items, count))
}
