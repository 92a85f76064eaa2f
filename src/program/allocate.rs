//! Dropping dead ops and reusing registers, so that a batch's working set stays in cache.

use super::tape::{Code, Program, Register};
use super::trace::Recorder;

impl Recorder {
    pub(super) fn finish(self, outputs: Vec<Register>) -> Program {
        let mut program = Program { outputs, ..self.program };
        let uses = program.drop_dead_ops();
        program.reuse_registers(uses);
        program
    }
}

impl Program {
    /// Returns how often each register is read.
    fn drop_dead_ops(&mut self) -> Vec<u32> {
        let mut uses = vec![0; self.registers];
        uses[..=self.parameters].fill(1);
        self.outputs.iter().for_each(|&register| uses[register as usize] += 1);
        let mut keep = vec![false; self.ops.len()];
        for (op, keep) in self.ops.iter().zip(&mut keep).rev() {
            *keep = op.code.is_check()
                || self.operands[op.writes()].iter().any(|&register| uses[register as usize] > 0);
            if *keep {
                self.operands[op.reads()].iter().for_each(|&register| uses[register as usize] += 1);
            }
        }
        self.guards = keep[..self.guards].iter().filter(|&&keep| keep).count();
        let mut keep = keep.into_iter();
        self.ops.retain(|_| keep.next() == Some(true));
        uses
    }

    fn reuse_registers(&mut self, mut uses: Vec<u32>) {
        let mut places: Vec<Register> = (0..self.registers as Register).collect();
        let (mut spare, mut count) = (Vec::new(), self.parameters as Register + 1);
        let (dimension, mut unused) = (if self.planar { 2 } else { 3 }, Vec::new());
        for op in &self.ops {
            // A move writes each point before it reads the next; other ops read everything first.
            let batch = if op.code == Code::Move { dimension } else { op.outputs as usize };
            let (mut read, mut write) = (op.reads().start, op.writes().start);
            loop {
                let unread = op.writes().end - write - batch;
                for operand in &mut self.operands[read..op.reads().end - unread] {
                    uses[*operand as usize] -= 1;
                    if uses[*operand as usize] == 0 {
                        spare.push(places[*operand as usize]);
                    }
                    *operand = places[*operand as usize];
                }

                for operand in self.operands[write..write + batch].iter_mut().rev() {
                    let place = spare.pop().unwrap_or(count);
                    count += Register::from(place == count);
                    if uses[*operand as usize] == 0 {
                        unused.push(place);
                    }
                    places[*operand as usize] = place;
                    *operand = place;
                }
                spare.append(&mut unused);
                (read, write) = (op.reads().end - unread, write + batch);
                if unread == 0 {
                    break;
                }
            }
        }
        self.outputs.iter_mut().for_each(|register| *register = places[*register as usize]);
        self.registers = count as usize;
    }
}
