//! Elements, and equations between them.

use std::ops::Neg;

use super::value::{Value, Values};
use crate::geometry::{Real, V3, Vec3};
use crate::model::handle::{Entity, Unknown};

/// An index into [`System::elements`].
pub(crate) type Id = u32;

/// An element; a direction may be reversed, and in 2D turned by any number of quarters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Ref(u32);

impl Ref {
    pub(crate) fn id(self) -> Id {
        self.0 >> 2
    }

    pub(crate) fn index(self) -> usize {
        self.id() as usize
    }

    pub(crate) fn quarters(self) -> u32 {
        self.0 & 3
    }

    /// Turned counter-clockwise.
    pub(crate) fn turned(self, quarters: u32) -> Self {
        Self(self.0 & !3 | (self.0 + quarters) & 3)
    }

    /// The same turn of something else.
    pub(crate) fn onto(self, other: impl Into<Ref>) -> Self {
        other.into().turned(self.quarters())
    }

    /// The same line of action, in one sense of the two.
    pub(crate) fn unsigned(self) -> Self {
        Self(self.0 & !2)
    }

    /// −1 if this is the reverse of [`Ref::unsigned`], else 1.
    pub(crate) fn sense(self) -> f64 {
        if self.0 & 2 == 0 { 1.0 } else { -1.0 }
    }

    pub(crate) fn times(self, sense: f64) -> Self {
        if sense < 0.0 { -self } else { self }
    }

    /// Applies the turn to the element's vector.
    pub(crate) fn turn<R: Real>(self, v: Vec3<R>) -> Vec3<R> {
        let v = if self.0 & 1 == 0 { v } else { v.left() };
        if self.0 & 2 == 0 { v } else { -v }
    }
}

impl From<Id> for Ref {
    fn from(id: Id) -> Self {
        Self(id << 2)
    }
}

impl Neg for Ref {
    type Output = Self;

    fn neg(self) -> Self {
        self.turned(2)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Point,
    /// A unit vector.
    Direction,
    /// Any point of the plane, or 2D line, that has this normal.
    Foot(Ref),
    /// Any point of the 3D line that has this direction.
    Rail(Ref),
    /// A number, held in x.
    Scalar,
}

impl Kind {
    pub(crate) fn freedoms(self, dimension: usize) -> usize {
        match self {
            Kind::Point => dimension,
            Kind::Direction | Kind::Rail(_) => dimension - 1,
            Kind::Foot(_) | Kind::Scalar => 1,
        }
    }

    /// The direction that a foot or a rail belongs to.
    pub(crate) fn axis(self) -> Option<Ref> {
        if let Kind::Foot(axis) | Kind::Rail(axis) = self { Some(axis) } else { None }
    }

    pub(crate) fn map(self, to: impl FnOnce(Ref) -> Ref) -> Self {
        match self {
            Kind::Foot(axis) => Kind::Foot(to(axis)),
            Kind::Rail(axis) => Kind::Rail(to(axis)),
            other => other,
        }
    }
}

/// What an element stands for. The helpers' operands are elements of the stated system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    User(Entity),
    Unknown(Unknown),
    /// A world axis, or the pin that holds a fixed point.
    Constant,
    /// The direction from one point to another.
    Segment(Id, Id),
    Normal([Id; 3]),
    Midpoint(Id, Id),
    Length(Id, Id),
    /// The foot or rail that several points share.
    Shared,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Element {
    pub kind: Kind,
    pub origin: Origin,
    pub prototype: V3,
    /// How many of the user's entities it stands for.
    pub weight: u32,
}

/// What an equation measures on its operands, to equal its value. Angles are degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    /// P, Q.
    Distance,
    /// P, Q.
    Coincide,
    /// A, B, C: the angle at B, counter-clockwise from A to C in 2D.
    Angle,
    /// Like an angle, and tracked within 0 to 360.
    Sweep,
    /// A, B, C, D.
    Dihedral,
    /// P, A, n: n · (P − A).
    Along,
    /// P, A, d: P lies on the 3D line through A along d.
    OnLine,
    /// P, A, d: the distance of P from that line.
    Radial,
    /// A, d, B, e: the signed distance between two 3D lines.
    Skew,
    /// d, e: the angle from d to e.
    Turn,
    /// d, e: they are equal, in 3D.
    Parallel,
    /// d, e.
    Perpendicular,
    /// M, A, B: M is halfway.
    Between,
    /// X, A, B, C: X has the nth of [`System::carried`] as its coordinates in the frame of the others.
    Carried(u32),
    /// No operands: the value is a length that must vanish.
    Length,
    /// No operands: the value is a number that must vanish.
    Formula,
}

impl Relation {
    pub(crate) fn arity(self) -> usize {
        use Relation::*;
        match self {
            Length | Formula => 0,
            Distance | Coincide | Turn | Parallel | Perpendicular => 2,
            Angle | Sweep | Along | OnLine | Radial | Between => 3,
            Dihedral | Skew | Carried(_) => 4,
        }
    }

    /// Whether a miss of this size means that a direction came out the other way round.
    pub(crate) fn is_reversed_by(self, miss: f64) -> bool {
        use Relation::*;
        matches!(self, Angle | Sweep | Dihedral | Turn) && miss > 179.0
    }

    /// How many freedoms it takes.
    pub(crate) fn rows(self, dimension: usize) -> usize {
        match self {
            Relation::Coincide | Relation::Between | Relation::Carried(_) => dimension,
            Relation::OnLine | Relation::Parallel => 2,
            _ => 1,
        }
    }
}

/// Who reads an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Solved, counted and verified.
    Stated,
    /// Solved and counted, and verified through a restatement or true by definition.
    Unchecked,
    /// Follows from the others. The planner may construct with it.
    Hint,
    /// A hint that is also verified.
    CheckedHint,
    /// Only verified.
    Check,
}

impl Role {
    pub(crate) fn counts(self) -> bool {
        matches!(self, Role::Stated | Role::Unchecked)
    }

    pub(crate) fn is_verified(self) -> bool {
        matches!(self, Role::Stated | Role::CheckedHint | Role::Check)
    }
}

/// The part of the model that an equation comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Source {
    Constraint(u32),
    Equation(u32),
    /// What an entity implies: an arc's ends are equally far out, and no radius is negative.
    Entity(Entity),
    Definition,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Equation {
    pub relation: Relation,
    pub of: [Ref; 4],
    pub value: Value,
    pub source: Source,
    pub role: Role,
}

impl Equation {
    pub(crate) fn new(
        relation: Relation,
        operands: &[Ref],
        value: Value,
        source: Source,
        role: Role,
    ) -> Self {
        let mut of = [Ref(0); 4];
        of[..operands.len()].copy_from_slice(operands);
        Self { relation, of, value, source, role }
    }

    pub(crate) fn operands(&self) -> &[Ref] {
        &self.of[..self.relation.arity()]
    }

    pub(crate) fn map(mut self, mut to: impl FnMut(Ref) -> Ref) -> Self {
        for operand in &mut self.of[..self.relation.arity()] {
            *operand = to(*operand);
        }
        self
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct System {
    pub dimension: usize,
    pub elements: Vec<Element>,
    pub equations: Vec<Equation>,
    /// The element of each scalar that values refer to.
    pub scalars: Vec<Id>,
    pub carried: Vec<V3>,
    /// The points of each rigid body, with their coordinates in it.
    pub rigid: Vec<(Source, Vec<(Id, V3)>)>,
    /// P, Q and d, where Q − P should go on pointing along d.
    pub senses: Vec<[Ref; 3]>,
    /// P, Q, R and n, where the triangle should go on turning counter-clockwise about n.
    pub windings: Vec<[Ref; 4]>,
}

impl System {
    pub(crate) fn is_planar(&self) -> bool {
        self.dimension == 2
    }

    pub(crate) fn add(&mut self, kind: Kind, origin: Origin, prototype: V3) -> Id {
        let weight = u32::from(matches!(origin, Origin::User(_) | Origin::Unknown(_)));
        self.elements.push(Element { kind, origin, prototype, weight });
        (self.elements.len() - 1) as Id
    }

    pub(crate) fn kind(&self, id: Id) -> Kind {
        self.elements[id as usize].kind
    }

    /// How many numbers of a result's row an element takes.
    pub(crate) fn width(&self, id: Id) -> usize {
        if self.kind(id) == Kind::Scalar { 1 } else { self.dimension }
    }

    pub(crate) fn is_constant(&self, id: Id) -> bool {
        self.elements[id as usize].origin == Origin::Constant
    }

    pub(crate) fn prototype(&self, of: impl Into<Ref>) -> V3 {
        let of = of.into();
        of.turn(self.elements[of.index()].prototype)
    }

    pub(crate) fn prototypes(&self) -> Vec<V3> {
        self.elements.iter().map(|element| element.prototype).collect()
    }

    /// An equation's operands and the scalars in its value.
    pub(crate) fn touched<'a>(
        &'a self,
        equation: &'a Equation,
        values: &'a Values,
    ) -> impl Iterator<Item = Id> + 'a {
        let scalars = values.scalars(equation.value).iter().map(|&k| self.scalars[k as usize]);
        equation.operands().iter().map(|operand| operand.id()).chain(scalars)
    }

    /// The value of a helper or a constant, from the elements before it.
    pub(crate) fn derive<R: Real>(
        &self,
        id: Id,
        zero: R,
        at: impl Fn(Id) -> Vec3<R>,
    ) -> Option<Vec3<R>> {
        let element = &self.elements[id as usize];
        let unit = |v: Vec3<R>| v.unit_or(zero, V3::ZERO.lift(zero));
        Some(match element.origin {
            Origin::Constant => element.prototype.lift(zero),
            Origin::Segment(p, q) => unit(at(q) - at(p)),
            Origin::Normal([p, q, r]) => unit((at(q) - at(p)).cross(at(r) - at(p))),
            Origin::Midpoint(p, q) => (at(p) + at(q)) * zero.constant(0.5),
            Origin::Length(p, q) => Vec3::new((at(q) - at(p)).norm(), zero, zero),
            Origin::User(_) | Origin::Unknown(_) | Origin::Shared => return None,
        })
    }

    /// The unit of length for numeric work on a shape.
    pub(crate) fn size(&self, at: &[V3]) -> f64 {
        self.extent(at).unwrap_or(1.0)
    }

    /// What errors are relative to in a shape that has shrunk to a point. A fixed unit would hide
    /// every conflict in a tiny model.
    pub(crate) fn collapsed_size(&self) -> f64 {
        let from_origin = || {
            let points = self.elements.iter().filter(|element| element.kind == Kind::Point);
            points.map(|point| point.prototype.norm()).find(|&distance| distance > 0.0)
        };
        self.extent(&self.prototypes()).or_else(from_origin).map_or(1.0, |size| size.min(1.0))
    }

    /// The bounding box's diagonal or the largest radius, unless both are 0.
    pub(crate) fn extent(&self, at: &[V3]) -> Option<f64> {
        let of_kind = |kind| {
            let counts = move |element: &Element| {
                element.kind == kind && !matches!(element.origin, Origin::Unknown(_))
            };
            self.elements.iter().zip(at).filter(move |(element, _)| counts(element))
        };
        let points = of_kind(Kind::Point).map(|(_, &p)| p);
        let size =
            of_kind(Kind::Scalar).fold(V3::extent(points), |size, (_, r)| size.max(r.x.abs()));
        (size > 0.0).then_some(size)
    }
}
