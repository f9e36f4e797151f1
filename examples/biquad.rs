//! One step of a biquad filter, with a proof that its state stays in range for ever.

#[enclose::kernels]
mod filter {
    pub struct Coefficients {
        b0: f32,
        b1: f32,
        b2: f32,
        a1: f32,
        a2: f32,
    }

    /// A Butterworth low-pass at a fifth of the sample rate.
    const LOW_PASS: Coefficients = Coefficients {
        b0: 0.20657208,
        b1: 0.41314417,
        b2: 0.20657208,
        a1: -0.36952737,
        a2: 0.19581571,
    };

    #[derive(Default)]
    pub struct DirectForm1 {
        x: [f32; 2],
        y: [f32; 2],
    }

    impl DirectForm1 {
        /// The new state meets the ranges of the old, so by induction every step is covered.
        #[guard(
            input in -1..1, self.x in -1..1, self.y in -2..2
            => new.self.x in -1..1 && new.self.y in -2..2 && roundoff <= 3e-7,
            report = STEP
        )]
        pub fn step(&mut self, input: f32) -> f32 {
            let c = &LOW_PASS;
            let output = c.b0 * input + c.b1 * self.x[0] + c.b2 * self.x[1]
                - c.a1 * self.y[0]
                - c.a2 * self.y[1];
            self.x = [input, self.x[0]];
            self.y = [output, self.y[0]];
            output
        }
    }
}

fn main() {
    let mut filter = filter::DirectForm1::default();
    let response: Vec<f32> = (0..8).map(|_| filter.step(1.0)).collect();
    println!("step response: {response:.3?}");
    println!("each step: {:.4}", filter::DirectForm1::STEP);
}
