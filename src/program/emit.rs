//! Each construction step as ops.

use std::cell::RefCell;
use std::sync::Arc;

use smallvec::SmallVec;

use super::tape::{Code, Register};
use super::trace::{Conditions, Recorder, Term};
use crate::geometry::apollonius::{Contact, from_planes, from_sphere};
use crate::geometry::locus::{Line, Plane, Sphere};
use crate::geometry::triangle::{Apex, ada, apex_of, daa, dad, dda, dda_at_apex};
use crate::geometry::{Angle, Fault, Frame, Guard, Real, V3, Vec3};
use crate::lower::{Equation, Id, Kind, Leaf, Measure, Ref, Value};
use crate::numeric::Block;
use crate::plan::{Amount, Arrow, Construction, Input, Locus, Rule, Shape, Slot, Step, Swing};

pub(super) type Vector<'a> = Vec3<Term<'a>>;

pub(super) struct Emitter<'a> {
    pub recorder: &'a RefCell<Recorder>,
    pub construction: &'a Construction,
    pub zero: Term<'a>,
    /// The nodes that depend on parameters alone.
    pub nodes: Vec<Term<'a>>,
    pub slots: Vec<Vector<'a>>,
}

/// Loci sorted into a meet's terms: planes, which include z = 0 in 2D, and at most one sphere.
struct Loci<'a> {
    planes: SmallVec<[Plane<Term<'a>>; 3]>,
    lines: SmallVec<[Line<Term<'a>>; 2]>,
    sphere: Option<Sphere<Term<'a>>>,
}

impl<'a> Emitter<'a> {
    pub(super) fn new(
        recorder: &'a RefCell<Recorder>,
        construction: &'a Construction,
        parameters: usize,
    ) -> Self {
        let one = Term::of_register(recorder, 0);
        let parameters: Vec<_> =
            (1..=parameters as Register).map(|k| Term::of_register(recorder, k)).collect();
        let (zero, mut nodes) = (one.constant(0.0), Vec::new());
        construction.values.evaluate_nodes(one, &parameters, &mut nodes);
        Self {
            recorder,
            construction,
            zero,
            nodes,
            slots: vec![V3::ZERO.lift(zero); construction.slots.len()],
        }
    }

    pub(super) fn is_planar(&self) -> bool {
        self.construction.system.is_planar()
    }

    pub(super) fn at(&self, slot: impl Into<Ref>) -> Vector<'a> {
        let slot = slot.into();
        slot.turn(self.slots[slot.index()])
    }

    pub(super) fn arrow(&self, arrow: Arrow) -> Vector<'a> {
        arrow.vector(|slot| self.at(slot))
    }

    fn scalar(&self, x: Term<'a>) -> Vector<'a> {
        Vec3::new(x, self.zero, self.zero)
    }

    fn value_with(&self, value: Value, measured: Term<'a>) -> Term<'a> {
        let Construction { system, finals, values, .. } = self.construction;
        let scalar = |k: Id| {
            if k == Leaf::MEASURED {
                measured
            } else {
                self.at(finals[system.scalars[k as usize] as usize]).x
            }
        };
        values.evaluate(value, &|k| self.nodes[k], &scalar)
    }

    pub(super) fn value(&self, value: Value) -> Term<'a> {
        self.value_with(value, self.zero)
    }

    fn length(&self, a: Slot, b: Slot) -> Term<'a> {
        self.zero.call().vectors(&[self.at(a), self.at(b)]).giving(Code::Length, 1)(0)
    }

    pub(super) fn amount(&self, amount: Amount) -> Term<'a> {
        match amount {
            Amount::Given(value) => self.value(value),
            Amount::Cosine(value) => self.value(value).sin_cos().cos,
            Amount::Distance(a, b) => self.length(a, b),
            Amount::Along(p, a, n) => self.at(n).dot(self.at(p) - self.at(a)),
            Amount::Dot(d, e) => self.at(d).dot(self.at(e)),
        }
    }

    /// Emits the first `count` steps.
    pub(super) fn steps(&mut self, count: usize) {
        for (index, step) in self.construction.steps[..count].iter().enumerate() {
            self.recorder.borrow_mut().step = index as u32;
            self.step(step);
        }
        self.recorder.borrow_mut().step = count as u32;
    }

    fn step(&mut self, step: &'a Step) {
        let root = self.zero.constant(f64::from(step.roots[1]));
        self.slots[step.first as usize] = match &step.rule {
            Rule::Given(at) => at.lift(self.zero),
            &Rule::Offset { from, along, by } => self.at(from) + self.at(along) * self.amount(by),
            &Rule::Turn { from, by } => turned(self.at(from), self.value(by).sin_cos()),
            &Rule::TurnLike { from, like: [d, e] } => {
                turned(self.at(from), crate::geometry::measure::turn(self.at(d), self.at(e), true))
            }
            &Rule::Unit { from, to, quarters } => {
                let (along, far) = (self.at(to) - self.at(from), self.at(to).norm_squared());
                Conditions.require(far.times(1e-26).lt(along.norm_squared()), Fault::Degenerate);
                Ref::from(0).turned(quarters).turn(along.unit())
            }
            &Rule::Blend { a, b, share } => {
                self.at(a) * self.zero.constant(1.0 - share)
                    + self.at(b) * self.zero.constant(share)
            }
            &Rule::Triangle { a, b, shape, swing } => {
                self.triangle([a, b], shape, swing, step.roots.map(f64::from))
            }
            Rule::Meet(loci) => self.loci(step, loci).meet(root),
            Rule::Touch(contacts) => self.touch(step, contacts, root),
            Rule::Solve { value, measured } => {
                let solved = self.value_with(
                    *value,
                    measured.as_ref().map_or(self.zero, |equation| self.measure(equation)),
                );
                Conditions
                    .require(solved.abs().lt(self.zero.constant(f64::INFINITY)), Fault::NoRoot);
                self.scalar(solved)
            }
            &Rule::Scale { from, to, .. } => {
                return self.scale(step, self.amount(from), self.amount(to));
            }
            Rule::Merge { pivot, arrows, .. } => return self.merge(step, *pivot, arrows),
            Rule::Place { pin, arrows, .. } => return self.place(step, *pin, arrows),
            Rule::Numeric { block, inputs } => return self.numeric(step, block, inputs),
        };
    }

    fn apex(&self, base: Term<'a>, shape: Shape, root: f64) -> Apex<Term<'a>> {
        let [first, second] = shape.amounts().map(|amount| self.amount(amount));
        let (root, guard) = (self.zero.constant(root), &mut Conditions);
        match shape {
            Shape::Ddd { .. } => {
                let apex = self.zero.call().numbers(&[base, first, second]).giving(Code::Ddd, 2);
                Apex { x: apex(0), y: apex(1) }
            }
            Shape::Dad { .. } => dad(first, second.sin_cos()),
            Shape::Dda { .. } => dda(base, first, second.sin_cos(), root, guard),
            Shape::DdaAtApex { .. } => dda_at_apex(base, first, second.sin_cos(), root, guard),
            Shape::Ada { .. } => ada(base, first.sin_cos(), second.sin_cos(), guard),
            Shape::Daa { .. } => daa(base, first.sin_cos(), second.sin_cos(), guard),
        }
    }

    fn triangle(&self, ends: [Slot; 2], shape: Shape, swing: Swing, roots: [f64; 2]) -> Vector<'a> {
        let ([a, b], mut call) = (ends.map(|slot| self.at(slot)), self.zero.call());
        match (shape, swing) {
            (Shape::Ddd { ap, bp }, Swing::Flat) => {
                call.vectors(&[a, b])
                    .numbers(&[self.amount(ap), self.amount(bp)])
                    .factors(&[roots[0]]);
                return call.giving_vectors(Code::Triangle, 1)(0);
            }
            (Shape::Ddd { ap, bp }, Swing::Meet(Locus::Sphere { centre, radius })) => {
                call.vectors(&[a, b, self.at(centre)])
                    .numbers(&[ap, bp, radius].map(|side| self.amount(side)));
                return call.factors(&[roots[1]]).giving_vectors(Code::Tetrahedron, 1)(0);
            }
            _ => {}
        }
        let base = self.length(ends[0], ends[1]);
        let apex = self.apex(base, shape, roots[0]);
        let code = match swing {
            Swing::Flat => {
                call.vectors(&[a, b]).numbers(&[base, apex.x, apex.y]);
                Code::Lay
            }
            Swing::Meet(Locus::Sphere { centre, radius }) => {
                call.vectors(&[a, b, self.at(centre)])
                    .numbers(&[base, apex.x, apex.y, self.amount(radius)])
                    .factors(&[roots[1]]);
                Code::Hinge
            }
            Swing::Dihedral { c, angle } => {
                let Angle { sin, cos } = self.value(angle).sin_cos();
                call.vectors(&[a, b, self.at(c)]).numbers(&[base, apex.x, apex.y, sin, cos]);
                Code::Torsion
            }
            Swing::Any | Swing::Meet(_) => {
                Conditions.require(base.is_positive(), Fault::Degenerate);
                let along = (b - a) * base.recip();
                let centre = a + along * apex.x;
                let Swing::Meet(locus) = swing else {
                    return centre + along.perpendicular() * apex.y;
                };
                let mut loci = self.sorted(&[locus]);
                loci.planes.insert(0, Plane { origin: centre, normal: along, height: self.zero });
                loci.sphere = Some(Sphere { centre, radius: apex.y });
                return loci.meet(self.zero.constant(roots[1]));
            }
        };
        call.giving_vectors(code, 1)(0)
    }

    fn plane(&self, origin: Option<Slot>, normal: Arrow, height: Amount) -> Plane<Term<'a>> {
        let origin = origin.map_or(V3::ZERO.lift(self.zero), |slot| self.at(slot));
        Plane { origin, normal: self.arrow(normal), height: self.amount(height) }
    }

    fn ground_plane(&self) -> Plane<Term<'a>> {
        Plane {
            origin: V3::ZERO.lift(self.zero),
            normal: V3::AXES[2].lift(self.zero),
            height: self.zero,
        }
    }

    fn sorted(&self, loci: &[Locus]) -> Loci<'a> {
        let mut sorted = Loci { planes: SmallVec::new(), lines: SmallVec::new(), sphere: None };
        sorted.planes.extend(self.is_planar().then(|| self.ground_plane()));
        let mut spheres: SmallVec<[Sphere<Term>; 3]> = SmallVec::new();
        for &locus in loci {
            match locus {
                Locus::Plane { origin, normal, height } => {
                    sorted.planes.push(self.plane(origin, normal, height))
                }
                Locus::Line { origin, direction } => sorted
                    .lines
                    .push(Line { origin: self.at(origin), direction: self.at(direction) }),
                Locus::Sphere { centre, radius } => {
                    spheres.push(Sphere { centre: self.at(centre), radius: self.amount(radius) })
                }
            }
        }
        sorted.sphere = spheres.pop();
        sorted.planes.extend(
            sorted
                .sphere
                .iter()
                .flat_map(|last| spheres.iter().map(|other| last.radical_plane(other))),
        );
        sorted
    }

    fn loci(&self, step: &Step, loci: &[Locus]) -> Loci<'a> {
        let mut sorted = self.sorted(loci);
        if self.construction.system.kind(self.construction.slots[step.first as usize])
            == Kind::Direction
        {
            sorted.sphere =
                Some(Sphere { centre: V3::ZERO.lift(self.zero), radius: self.zero.constant(1.0) });
        }
        sorted
    }

    fn touch(&mut self, step: &Step, contacts: &[(Locus, f64)], root: Term<'a>) -> Vector<'a> {
        let mut planes = [Contact { locus: self.ground_plane(), rate: self.zero }; 4];
        let mut round = None;
        for (plane, &(locus, rate)) in planes.iter_mut().zip(contacts) {
            let rate = self.zero.constant(rate);
            match locus {
                Locus::Plane { origin, normal, height } => {
                    *plane = Contact { locus: self.plane(origin, normal, height), rate }
                }
                Locus::Sphere { centre, radius } => {
                    let own = Contact {
                        locus: Sphere { centre: self.at(centre), radius: self.amount(radius) },
                        rate,
                    };
                    *plane = round.get_or_insert(own).radical(&own);
                }
                Locus::Line { .. } => unreachable!("a line is never a contact"),
            }
        }
        let ball = match round {
            Some(sphere) => {
                from_sphere(sphere, [planes[1], planes[2], planes[3]], root, &mut Conditions)
            }
            None => from_planes(planes, &mut Conditions),
        };
        self.slots[step.first as usize + 1] = self.scalar(ball.radius);
        ball.centre
    }

    fn measure(&self, equation: &Equation) -> Term<'a> {
        match self.construction.system.measure_on(equation, self.zero, |slot| self.slots[slot]) {
            Measure::Length(x) | Measure::Number(x) => x,
            Measure::Angle(angle) => {
                let near = self.value(equation.value);
                near + angle.minus(near.sin_cos()).degrees()
            }
            _ => unreachable!("only equations with one row have a value"),
        }
    }

    fn numeric(&mut self, step: &Step, block: &Arc<Block>, inputs: &[Input]) {
        let mut call = self.zero.call();
        for input in inputs {
            match *input {
                Input::Coordinates(slot) => call.numbers(&self.at(slot).array()),
                Input::Number(amount) => call.numbers(&[self.amount(amount)]),
            };
        }
        let index = {
            let blocks = &mut self.recorder.borrow_mut().program.blocks;
            blocks.push(Arc::clone(block));
            blocks.len() as u32 - 1
        };
        let output = call.giving(Code::Numeric(index), 3 * step.count as usize);
        for (k, slot) in step.outputs().enumerate() {
            let z = if self.is_planar() { self.zero } else { output(3 * k + 2) };
            self.slots[slot as usize] = Vec3::new(output(3 * k), output(3 * k + 1), z);
        }
    }

    /// For a triangle: its base and two amounts, then for a tetrahedron the third distance and the
    /// least and greatest that the swing reaches. For a meet with a sphere: its radius, and how
    /// near the other loci come to its centre.
    pub(super) fn figures(&self, step: usize) -> Vec<Term<'a>> {
        let step = &self.construction.steps[step];
        match &step.rule {
            &Rule::Triangle { a, b, shape, swing } => {
                let mut figures = vec![self.length(a, b)];
                figures.extend(shape.amounts().map(|amount| self.amount(amount)));
                if let Swing::Meet(Locus::Sphere { centre, radius }) = swing {
                    let p = self.apex(figures[0], shape, f64::from(step.roots[0]));
                    let c = apex_of(self.at(a), self.at(b), self.at(centre));
                    figures.push(self.amount(radius));
                    figures.extend(
                        [-c.y, c.y].map(|y| ((p.x - c.x).squared() + (p.y + y).squared()).sqrt()),
                    );
                }
                figures
            }
            Rule::Meet(loci) => {
                let mut loci = self.loci(step, loci);
                let line = loci.line();
                loci.sphere.map_or(Vec::new(), |ball| {
                    vec![ball.radius, (line.project(ball.centre) - ball.centre).norm()]
                })
            }
            _ => Vec::new(),
        }
    }
}

impl<'a> Loci<'a> {
    /// The line that the first loci leave. With one too few, it is any line that serves.
    fn line(&mut self) -> Line<Term<'a>> {
        if !self.lines.is_empty() {
            return self.lines.remove(0);
        }
        let first = self.planes.remove(0);
        match self.sphere {
            Some(sphere) if self.planes.is_empty() => {
                Conditions.require(first.normal.norm_squared().is_positive(), Fault::Degenerate);
                Line {
                    origin: first.project(sphere.centre),
                    direction: Frame::about(first.normal.unit()).0[1],
                }
            }
            _ => first.meet(&self.planes.remove(0), &mut Conditions),
        }
    }

    fn meet(mut self, root: Term<'a>) -> Vector<'a> {
        let line = self.line();
        if let Some(other) = self.lines.first() {
            let normal = other.direction.cross(line.direction).cross(other.direction);
            self.planes.push(Plane { origin: other.origin, normal, height: root.constant(0.0) });
        }
        let root = if root.as_constant() == Some(0.0) { root.constant(1.0) } else { root };
        match (self.planes.first(), self.sphere) {
            (Some(plane), _) => line.meet_plane(plane, &mut Conditions),
            (_, Some(sphere)) => line.meet_sphere(&sphere, root, &mut Conditions),
            _ => line.origin,
        }
    }
}

fn turned<R: Real>(direction: Vec3<R>, by: Angle<R>) -> Vec3<R> {
    direction * by.cos + direction.left() * by.sin
}
