//! The operations, and the opcodes that the loop dispatches on.

use super::superinstructions::with_superinstructions;

/// Each instruction, with what it does. `explain code` prints these descriptions, with each `$name`
/// replaced by the operand of that name.
macro_rules! with_ops {
    ($then:ident! { $($more:tt)* }) => { $then! { plain {
        Move "$result = $source",
        Moves "$result = $source; $second = $second_source; $third = $third_source",
        Literal "$result = $word",
        Add "$result = $left + $right",
        AddK "$result = $left + $constant",
        Sub "$result = $left - $right",
        Mul "$result = $left * $right",
        MulK "$result = $left * $constant",
        Div "$result = $left / $right",
        DivK "$result = $left / $constant",
        DivPow2 "$result = $left / $constant",
        Rem "$result = $left % $right",
        RemK "$result = $left % $constant",
        RemPow2 "$result = $left % $constant",
        Wrap32 "$result = low 32 bits of $source",
        Cons "$result = $left :: $right",
        Pair "$result = ($left, $right)",
        Cell "$result = cell $source",
        Record "$result = $header [$left, $right]",
        Closure0 "$result = $header",
        Closure1 "$result = $header [$captured]",
        Closure2 "$result = $header [$captured]",
        Closure3 "$result = $header [$captured]",
        Closure4 "$result = $header [$captured]",
        Closure5 "$result = $header [$captured]",
        Blank "$result = blank $header",
        Field "$result = $source[$number]",
        Part "$result = $source[$number] if that is a cons",
        Store "$object[$number] = $content",
        Data "fail if $subject is a procedure",
        IfLess "$if $subject < $other goto $target",
        IfLessK "$if $subject < $constant goto $target",
        IfSame "$if $subject is $other goto $target",
        IfSameK "$if $subject is $constant goto $target",
        IfEqual "$if $subject = $other goto $target",
        IfTag "$if $subject has tag $number goto $target",
        IfKind "$if $subject is a record#$number goto $target",
        IfArity "$if $subject is a closure of arity $number goto $target",
        IfTakes "$if $subject takes $number arguments at once goto $target",
        Jump "goto $target",
        Loop "step; goto $target",
        Call "$answer = call $target, frame at $frame",
        CallClosure "$itself = $callee; $answer = call $callee, frame at $frame",
        TailClosure "$itself = $callee; step; goto $callee",
        CallCurried "$itself = $callee; $answer = call $callee with $count arguments, frame at $frame",
        TailCurried "$itself = $callee; step; goto $callee with $count arguments",
        Return "return $subject",
        Force "$answer = force $callee, frame at $frame",
        StartThunk "$result = start thunk $source",
        FinishThunk "finish thunk $object with $content",
        Host "return host function $number of the registers below $end",
        Halt "halt with $subject",
    } $($more)* } };
}
pub(super) use with_ops;

macro_rules! define_op {
    (plain { $($name:ident $description:literal,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Op { $($name),* }

        impl Op {
            pub(super) fn description(self) -> &'static str {
                match self { $(Self::$name => $description),* }
            }
        }
    };
}
with_ops!(define_op! {});

macro_rules! define_opcode {
    (plain { $($name:ident $description:literal,)* } superinstructions { $($fused:ident = $first:ident $($part:ident)+,)* }) => {
        #[derive(Clone, Copy, Debug)]
        #[repr(u16)]
        pub enum Opcode { $($name,)* $($fused,)* }

        impl Opcode {
            pub fn plain(op: Op) -> Self {
                match op { $(Op::$name => Self::$name),* }
            }

            pub fn first(self) -> Op {
                const FIRSTS: &[Op] = &[$(Op::$name,)* $(Op::$first,)*];
                FIRSTS[self as usize]
            }

            pub fn longest_match(ops: &[Op]) -> Self {
                match ops {
                    $([Op::$first, $(Op::$part,)+ ..] => Self::$fused,)*
                    _ => Self::plain(ops[0]),
                }
            }
        }
    };
}
with_superinstructions!(define_opcode);
