//! Text to nodes, by precedence climbing. The precedences are Python's, with `^` for `**`.

use super::{FUNCTIONS, Function, Precedence, bare_name_length};
use crate::model::data::{Binary, Data, Node, NodeId, Unary};
use crate::model::limits::{self, EXPRESSION_DEPTH};
use crate::model::names::Variable;
use crate::model::{Error, Quoted, nearest};

impl Data {
    /// Appends the expression's nodes, its root last.
    pub(crate) fn parse_expression(&mut self, text: &str) -> Result<NodeId, Error> {
        self.parse(text, Parser::side)
    }

    /// Appends the nodes of both sides.
    pub(crate) fn parse_equation(&mut self, text: &str) -> Result<[NodeId; 2], Error> {
        self.parse(text, |parser| {
            let left = parser.side()?;
            parser.expect("=")?;
            Ok([left, parser.side()?])
        })
    }

    fn parse<'a, T>(
        &'a mut self,
        text: &'a str,
        rule: impl FnOnce(&mut Parser<'a>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        limits::check_text(text)?;
        limits::check_count(self.nodes.len(), limits::ARENA, "operations")?;
        let mut parser = Parser { data: self, rest: text.trim_start(), nesting: 0 };
        rule(&mut parser)
            .and_then(|parsed| match parser.rest {
                "" => Ok(parsed),
                _ => Err(parser.unexpected("an operator")),
            })
            .map_err(|mut error| {
                if bare_name_length(text) < text.len() && parser.data.find_variable(text).is_some()
                {
                    error = error.with_help("put such a name between backticks");
                }
                error.within(format_args!("in {}", Quoted(text)))
            })
    }
}

struct Parser<'a> {
    data: &'a mut Data,
    /// Never starts with white space.
    rest: &'a str,
    nesting: usize,
}

#[derive(Clone, Copy)]
struct Tree {
    root: NodeId,
    depth: usize,
    constant: bool,
}

impl<'a> Parser<'a> {
    /// A whole expression, or one side of an equation.
    fn side(&mut self) -> Result<NodeId, Error> {
        let tree = self.expression(Precedence::Sum)?;
        if tree.constant && !self.data.evaluate(tree.root).is_finite() {
            return Err(Error::new("the value is not a finite number"));
        }
        Ok(tree.root)
    }

    /// Reads on for as long as operators bind at least as tightly as `weakest`.
    fn expression(&mut self, weakest: Precedence) -> Result<Tree, Error> {
        if self.nesting > EXPRESSION_DEPTH {
            return Err(too_deep());
        }
        self.nesting += 1;
        let mut left = self.operand()?;
        while let Some((length, operation, own, right)) = self.operator() {
            if own < weakest {
                break;
            }
            self.advance(length);
            let right = self.expression(right)?;
            left = self.push(Node::Binary(operation, left.root, right.root), &[left, right])?;
        }
        self.nesting -= 1;
        Ok(left)
    }

    /// The next operator's length, meaning and precedence, and the weakest one to its right.
    fn operator(&self) -> Option<(usize, Binary, Precedence, Precedence)> {
        use Precedence::*;
        Some(match self.rest.as_bytes() {
            [b'*', b'*', ..] => (2, Binary::Pow, Power, Power),
            [b'^', ..] => (1, Binary::Pow, Power, Power),
            [b'*', ..] => (1, Binary::Mul, Product, Sign),
            [b'/', ..] => (1, Binary::Div, Product, Sign),
            [b'+', ..] => (1, Binary::Add, Sum, Product),
            [b'-', ..] => (1, Binary::Sub, Sum, Product),
            _ => return None,
        })
    }

    fn operand(&mut self) -> Result<Tree, Error> {
        if self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            self.number()
        } else if self.eat("-") {
            let operand = self.expression(Precedence::Sign)?;
            self.push(Node::Unary(Unary::Neg, operand.root), &[operand])
        } else if self.eat("+") {
            self.expression(Precedence::Sign)
        } else if self.eat("(") {
            let inner = self.expression(Precedence::Sum)?;
            self.expect(")").map(|()| inner)
        } else if let Some(quoted) = self.rest.strip_prefix('`') {
            let length = quoted.find('`').ok_or_else(|| Error::new("a backtick is not closed"))?;
            self.advance(length + 2);
            self.variable(&quoted[..length])
        } else {
            match self.advance(bare_name_length(self.rest)) {
                "" => Err(self.unexpected("a number or a name")),
                name if self.eat("(") => self.call(name),
                name => self.variable(name),
            }
        }
    }

    fn number(&mut self) -> Result<Tree, Error> {
        let bytes = self.rest.as_bytes();
        let digits_from = |start: usize| {
            start + bytes[start..].iter().take_while(|b| b.is_ascii_digit() || **b == b'.').count()
        };
        let mantissa = digits_from(0);
        let text = self.advance(match bytes[mantissa..] {
            [b'e' | b'E', b'0'..=b'9', ..] => digits_from(mantissa + 1),
            [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits_from(mantissa + 2),
            _ => mantissa,
        });
        match text.parse::<f64>() {
            Ok(value) if value.is_finite() => self.push(Node::Number(value), &[]),
            _ => Err(Error::new(format!("{} is not a finite number", Quoted(text)))),
        }
    }

    fn variable(&mut self, name: &str) -> Result<Tree, Error> {
        let node = match self.data.find_variable(name) {
            Some(Variable::Parameter(parameter)) => Node::Parameter(parameter),
            Some(Variable::Unknown(unknown)) => Node::Unknown(unknown),
            None if name == "pi" => Node::Number(std::f64::consts::PI),
            None => {
                let parameters = self.data.parameters.iter().map(|p| &*p.name);
                let known = parameters.chain(self.data.unknowns.iter().map(|u| &*u.name));
                return Err(Error::new(format!("{} is no parameter or unknown", Quoted(name)))
                    .with_help("declare it as one")
                    .suggest(nearest(name, known.chain(["pi"]))));
            }
        };
        self.push(node, &[])
    }

    /// The opening parenthesis has been read.
    fn call(&mut self, name: &str) -> Result<Tree, Error> {
        let Some(&(_, function)) = FUNCTIONS.iter().find(|(known, _)| *known == name) else {
            let names = FUNCTIONS.map(|(known, _)| known);
            return Err(Error::new(format!("{} is not a function", Quoted(name)))
                .with_help(format!("the functions are {}", names.join(", ")))
                .suggest(nearest(name, names)));
        };
        let mut tree = self.expression(Precedence::Sum)?;
        match (function, self.rest.starts_with(',')) {
            (Function::Of(_), true) => {
                return Err(Error::new(format!("{name} takes one argument")));
            }
            (Function::Of(operation), false) => {
                tree = self.push(Node::Unary(operation, tree.root), &[tree])?;
            }
            (Function::Fold(_), false) => {
                return Err(Error::new(format!("{name} takes two or more arguments")));
            }
            (Function::Fold(operation), true) => {
                while self.eat(",") {
                    let next = self.expression(Precedence::Sum)?;
                    tree =
                        self.push(Node::Binary(operation, tree.root, next.root), &[tree, next])?;
                }
            }
        }
        self.expect(")").map(|()| tree)
    }

    fn push(&mut self, node: Node, children: &[Tree]) -> Result<Tree, Error> {
        let depth = children.iter().map(|child| child.depth + 1).max().unwrap_or(0);
        if depth > EXPRESSION_DEPTH {
            return Err(too_deep());
        }
        let constant = !matches!(node, Node::Parameter(_) | Node::Unknown(_))
            && children.iter().all(|child| child.constant);
        self.data.nodes.push(node);
        Ok(Tree { root: (self.data.nodes.len() - 1) as NodeId, depth, constant })
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let (token, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        token
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.rest.starts_with(token);
        if found {
            self.advance(token.len());
        }
        found
    }

    fn expect(&mut self, token: &str) -> Result<(), Error> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(&Quoted(token).to_string())) }
    }

    fn unexpected(&self, expected: &str) -> Error {
        if self.rest.is_empty() {
            return Error::new(format!("expected {expected} at the end"));
        }
        let error = Error::new(format!("expected {expected} before {}", Quoted(self.rest)));
        match self.rest.as_bytes() {
            [b',', b'0'..=b'9', ..] => error.with_help("write decimals with a point"),
            _ if self.rest.starts_with(|c: char| c.is_alphabetic() || c == '°') => {
                error.with_help("numbers have no units, and a product needs its \"*\"")
            }
            _ => error,
        }
    }
}

fn too_deep() -> Error {
    Error::new(format!("the expression passes the limit of {EXPRESSION_DEPTH} levels"))
}
