//! What has been computed or tested on every path to the current point.

use crate::cps::ir::Label;
use crate::cps::{Atom, Prim, Test};

/// Looking further back than this would make the pass quadratic.
const REACH: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Question {
    /// A value is reused only within its era. For a load, any write ends that. For the rest a call
    /// does, since keeping the value across it would make the frame larger.
    Value {
        prim: Prim,
        era: u32,
    },
    Test(Test),
}

struct Fact {
    earlier: Point,
    question: Question,
    args: [Atom; 2],
    answer: Atom,
}

/// The latest fact of a path.
type Point = Option<usize>;

#[derive(Default)]
pub struct Facts {
    tree: Vec<Fact>,
    /// By label: the point that each continuation has reached.
    points: Vec<Point>,
}

impl Facts {
    fn point(&self, label: Label) -> Point {
        self.points.get(label.index()).copied().flatten()
    }

    fn set_point(&mut self, label: Label, point: Point) {
        if self.points.len() <= label.index() {
            self.points.resize(label.index() + 1, None);
        }
        self.points[label.index()] = point;
    }

    pub fn learn(&mut self, at: Label, question: Question, args: [Atom; 2], answer: Atom) {
        self.tree.push(Fact { earlier: self.point(at), question, args, answer });
        self.set_point(at, Some(self.tree.len() - 1));
    }

    pub fn recall(&self, at: Label, question: Question, args: [Atom; 2]) -> Option<Atom> {
        let fact = |point: Point| point.map(|index| &self.tree[index]);
        let path = std::iter::successors(fact(self.point(at)), |later| fact(later.earlier));
        path.take(REACH)
            .find(|fact| fact.args == args && fact.question == question)
            .map(|fact| fact.answer)
    }

    /// Gives `heir` the facts that hold at all of `sources`.
    pub fn inherit(&mut self, heir: Label, sources: impl Iterator<Item = Label>) {
        let shared = sources.map(|label| self.point(label)).reduce(|a, b| self.common(a, b));
        self.set_point(heir, shared.flatten());
    }

    fn common(&self, mut a: Point, mut b: Point) -> Point {
        for _ in 0..2 * REACH {
            if a == b {
                return a;
            }
            (a, b) = (self.tree[a.max(b)?].earlier, a.min(b));
        }
        None
    }
}
