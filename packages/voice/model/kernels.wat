;; The loops that take the time, four floats at once. Every address and length is in bytes.
(module
  (memory (import "env" "memory") 1)

  ;; A matrix times a vector, plus a bias, held above a floor.
  ;; Weights come in blocks of 16 outputs: their biases, then their 16 weights for each input in turn.
  ;; Many inputs are zero, so the others are first written to `list`, each with the place of its weights in a block.
  (func (export "dense")
    (param $weights i32) (param $input i32) (param $inputEnd i32) (param $output i32) (param $outputEnd i32)
    (param $floor f32) (param $list i32)
    (local $listEnd i32) (local $place i32) (local $at i32) (local $row i32) (local $value f32) (local $x v128)
    (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (local.set $listEnd (local.get $list))
    (loop $gather
      (f32.store (local.get $listEnd) (local.tee $value (f32.load (local.get $input))))
      (i32.store offset=4 (local.get $listEnd) (local.tee $place (i32.add (local.get $place) (i32.const 64))))
      (local.set $listEnd (i32.add (local.get $listEnd) (i32.shl (f32.ne (local.get $value) (f32.const 0)) (i32.const 3))))
      (br_if $gather (i32.lt_u (local.tee $input (i32.add (local.get $input) (i32.const 4))) (local.get $inputEnd))))
    (loop $blocks
      (local.set $a (v128.load offset=0 (local.get $weights)))
      (local.set $b (v128.load offset=16 (local.get $weights)))
      (local.set $c (v128.load offset=32 (local.get $weights)))
      (local.set $d (v128.load offset=48 (local.get $weights)))
      (if (i32.lt_u (local.tee $at (local.get $list)) (local.get $listEnd)) (then (loop $inputs
        (local.set $x (v128.load32_splat (local.get $at)))
        (local.set $row (i32.add (local.get $weights) (i32.load offset=4 (local.get $at))))
        (local.set $a (f32x4.add (local.get $a) (f32x4.mul (local.get $x) (v128.load offset=0 (local.get $row)))))
        (local.set $b (f32x4.add (local.get $b) (f32x4.mul (local.get $x) (v128.load offset=16 (local.get $row)))))
        (local.set $c (f32x4.add (local.get $c) (f32x4.mul (local.get $x) (v128.load offset=32 (local.get $row)))))
        (local.set $d (f32x4.add (local.get $d) (f32x4.mul (local.get $x) (v128.load offset=48 (local.get $row)))))
        (br_if $inputs (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 8))) (local.get $listEnd))))))
      (local.set $weights (i32.add (local.get $weights) (i32.add (local.get $place) (i32.const 64))))
      (local.set $x (f32x4.splat (local.get $floor)))
      (v128.store offset=0 (local.get $output) (f32x4.pmax (local.get $a) (local.get $x)))
      (v128.store offset=16 (local.get $output) (f32x4.pmax (local.get $b) (local.get $x)))
      (v128.store offset=32 (local.get $output) (f32x4.pmax (local.get $c) (local.get $x)))
      (v128.store offset=48 (local.get $output) (f32x4.pmax (local.get $d) (local.get $x)))
      (br_if $blocks
        (i32.lt_u (local.tee $output (i32.add (local.get $output) (i32.const 64))) (local.get $outputEnd)))))

  ;; The first convolution: three taps over four frames of 129 bins, to four frames of 128, held above zero. It has no
  ;; zeros to skip, but each weight that is loaded serves several frames.
  ;; Weights come in blocks of 4 outputs: their biases, then their 4 weights for each tap of each bin.
  (func (export "convolve") (param $weights i32) (param $input i32) (param $output i32)
    (local $at i32) (local $inputEnd i32) (local $outputEnd i32) (local $w0 v128) (local $w1 v128) (local $w2 v128)
    (local $x0 v128) (local $x1 v128) (local $x2 v128) (local $x3 v128)
    (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (local.set $inputEnd (i32.add (local.get $input) (i32.const 516)))
    (local.set $outputEnd (i32.add (local.get $output) (i32.const 512)))
    (loop $blocks
      (local.set $a (local.tee $b (local.tee $c (local.tee $d (v128.load (local.get $weights))))))
      (local.set $at (local.get $input))
      (loop $bins
        (local.set $x0 (v128.load32_splat offset=0 (local.get $at)))
        (local.set $x1 (v128.load32_splat offset=516 (local.get $at)))
        (local.set $x2 (v128.load32_splat offset=1032 (local.get $at)))
        (local.set $x3 (v128.load32_splat offset=1548 (local.get $at)))
        (local.set $w0 (v128.load offset=16 (local.get $weights)))
        (local.set $w1 (v128.load offset=32 (local.get $weights)))
        (local.set $w2 (v128.load offset=48 (local.get $weights)))
        (f32x4.mul (local.get $w1) (local.get $x0))
        (f32x4.add (f32x4.mul (local.get $w2) (local.get $x1)))
        (local.set $a (f32x4.add (local.get $a)))
        (f32x4.mul (local.get $w0) (local.get $x0))
        (f32x4.add (f32x4.mul (local.get $w1) (local.get $x1)))
        (f32x4.add (f32x4.mul (local.get $w2) (local.get $x2)))
        (local.set $b (f32x4.add (local.get $b)))
        (f32x4.mul (local.get $w0) (local.get $x1))
        (f32x4.add (f32x4.mul (local.get $w1) (local.get $x2)))
        (f32x4.add (f32x4.mul (local.get $w2) (local.get $x3)))
        (local.set $c (f32x4.add (local.get $c)))
        (f32x4.mul (local.get $w0) (local.get $x2))
        (f32x4.add (f32x4.mul (local.get $w1) (local.get $x3)))
        (local.set $d (f32x4.add (local.get $d)))
        (local.set $weights (i32.add (local.get $weights) (i32.const 48)))
        (br_if $bins (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $inputEnd))))
      (local.set $weights (i32.add (local.get $weights) (i32.const 16)))
      (v128.store offset=0 (local.get $output) (f32x4.pmax (local.get $a) (v128.const i64x2 0 0)))
      (v128.store offset=512 (local.get $output) (f32x4.pmax (local.get $b) (v128.const i64x2 0 0)))
      (v128.store offset=1024 (local.get $output) (f32x4.pmax (local.get $c) (v128.const i64x2 0 0)))
      (v128.store offset=1536 (local.get $output) (f32x4.pmax (local.get $d) (v128.const i64x2 0 0)))
      (br_if $blocks
        (i32.lt_u (local.tee $output (i32.add (local.get $output) (i32.const 16))) (local.get $outputEnd)))))

  ;; 1 / (1 + 2^t), where t is -x / ln 2. Its whole part goes into the exponent, and the rest into Taylor's series.
  (func $sigmoid (param $x v128) (result v128)
    (local $t v128) (local $whole v128)
    (local.set $t (f32x4.mul (local.get $x) (f32x4.splat (f32.const -1.44269504))))
    (local.set $t (f32x4.pmax (f32x4.pmin (local.get $t) (f32x4.splat (f32.const 30))) (f32x4.splat (f32.const -30))))
    (local.set $whole (f32x4.nearest (local.get $t)))
    (local.set $t (f32x4.sub (local.get $t) (local.get $whole)))
    (f32x4.splat (f32.const 1))
    (f32x4.splat (f32.const 0.000154035304))
    (f32x4.add (f32x4.mul (local.get $t)) (f32x4.splat (f32.const 0.00133335581)))
    (f32x4.add (f32x4.mul (local.get $t)) (f32x4.splat (f32.const 0.00961812911)))
    (f32x4.add (f32x4.mul (local.get $t)) (f32x4.splat (f32.const 0.0555041087)))
    (f32x4.add (f32x4.mul (local.get $t)) (f32x4.splat (f32.const 0.240226507)))
    (f32x4.add (f32x4.mul (local.get $t)) (f32x4.splat (f32.const 0.693147181)))
    (f32x4.add (f32x4.mul (local.get $t)) (f32x4.splat (f32.const 1)))
    (i32x4.add (i32x4.shl (i32x4.trunc_sat_f32x4_s (local.get $whole)) (i32.const 23)))
    (f32x4.add (f32x4.splat (f32.const 1)))
    (f32x4.div))

  (func $tanh (param $x v128) (result v128)
    (local.set $x (call $sigmoid (f32x4.add (local.get $x) (local.get $x))))
    (f32x4.sub (f32x4.add (local.get $x) (local.get $x)) (f32x4.splat (f32.const 1))))

  ;; One step of an LSTM of 128 cells. The gates are input, forget, cell and output.
  ;; `state` holds the cells, then gets their outputs, and then those outputs rectified.
  (func (export "remember") (param $gates i32) (param $state i32)
    (local $end i32) (local $x v128)
    (local.set $end (i32.add (local.get $state) (i32.const 512)))
    (loop $cells
      (local.set $x (f32x4.add
        (f32x4.mul (call $sigmoid (v128.load offset=512 (local.get $gates))) (v128.load (local.get $state)))
        (f32x4.mul (call $sigmoid (v128.load (local.get $gates))) (call $tanh (v128.load offset=1024 (local.get $gates))))))
      (v128.store (local.get $state) (local.get $x))
      (local.set $x (f32x4.mul (call $sigmoid (v128.load offset=1536 (local.get $gates))) (call $tanh (local.get $x))))
      (v128.store offset=512 (local.get $state) (local.get $x))
      (v128.store offset=1024 (local.get $state) (f32x4.pmax (local.get $x) (f32x4.splat (f32.const 0))))
      (local.set $gates (i32.add (local.get $gates) (i32.const 16)))
      (br_if $cells (i32.lt_u (local.tee $state (i32.add (local.get $state) (i32.const 16))) (local.get $end)))))

  ;; The 129 magnitudes of each of four frames of 256 samples, 128 apart, by a radix-2 FFT with a frame in each lane.
  ;; `table` has four floats for each index: the window, a cosine, a sine, and the index with its bits reversed.
  ;; `work` holds 256 points, each four real parts and four imaginary ones.
  (func (export "spectra") (param $samples i32) (param $output i32) (param $table i32) (param $work i32)
    (local $at i32) (local $a i32) (local $b i32) (local $k i32) (local $half i32) (local $step i32) (local $end i32)
    (local $cos v128) (local $sin v128) (local $re v128) (local $im v128) (local $x v128) (local $y v128)
    (local.set $at (local.get $table))
    (local.set $end (i32.add (local.get $table) (i32.const 4096)))
    (loop $window
      (local.set $x (v128.load32_zero (local.get $samples)))
      (local.set $x (v128.load32_lane offset=512 1 (local.get $samples) (local.get $x)))
      (local.set $x (v128.load32_lane offset=1024 2 (local.get $samples) (local.get $x)))
      (local.set $x (v128.load32_lane offset=1536 3 (local.get $samples) (local.get $x)))
      (local.set $a (i32.add (local.get $work) (i32.shl (i32.trunc_sat_f32_s (f32.load offset=12 (local.get $at))) (i32.const 5))))
      (v128.store (local.get $a) (f32x4.mul (local.get $x) (v128.load32_splat (local.get $at))))
      (v128.store offset=16 (local.get $a) (v128.const i64x2 0 0))
      (local.set $samples (i32.add (local.get $samples) (i32.const 4)))
      (br_if $window (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
    (local.set $end (i32.add (local.get $work) (i32.const 8192)))
    (local.set $half (i32.const 32))
    (local.set $step (i32.const 2048))
    (loop $stages
      (local.set $k (i32.const 0))
      (local.set $at (local.get $table))
      (loop $angles
        (local.set $cos (v128.load32_splat offset=4 (local.get $at)))
        (local.set $sin (v128.load32_splat offset=8 (local.get $at)))
        (local.set $a (i32.add (local.get $work) (local.get $k)))
        (loop $butterflies
          (local.set $x (v128.load (local.tee $b (i32.add (local.get $a) (local.get $half)))))
          (local.set $y (v128.load offset=16 (local.get $b)))
          (local.set $re (f32x4.add (f32x4.mul (local.get $x) (local.get $cos)) (f32x4.mul (local.get $y) (local.get $sin))))
          (local.set $im (f32x4.sub (f32x4.mul (local.get $y) (local.get $cos)) (f32x4.mul (local.get $x) (local.get $sin))))
          (local.set $x (v128.load (local.get $a)))
          (local.set $y (v128.load offset=16 (local.get $a)))
          (v128.store (local.get $a) (f32x4.add (local.get $x) (local.get $re)))
          (v128.store offset=16 (local.get $a) (f32x4.add (local.get $y) (local.get $im)))
          (v128.store (local.get $b) (f32x4.sub (local.get $x) (local.get $re)))
          (v128.store offset=16 (local.get $b) (f32x4.sub (local.get $y) (local.get $im)))
          (br_if $butterflies (i32.lt_u (local.tee $a (i32.add (local.get $b) (local.get $half))) (local.get $end))))
        (local.set $at (i32.add (local.get $at) (local.get $step)))
        (br_if $angles (i32.lt_u (local.tee $k (i32.add (local.get $k) (i32.const 32))) (local.get $half))))
      (local.set $step (i32.shr_u (local.get $step) (i32.const 1)))
      (br_if $stages (i32.lt_u (local.tee $half (i32.shl (local.get $half) (i32.const 1))) (i32.const 8192))))
    (local.set $end (i32.add (local.get $output) (i32.const 516)))
    (loop $bins
      (local.set $x (v128.load (local.get $work)))
      (local.set $y (v128.load offset=16 (local.get $work)))
      (local.set $x (f32x4.sqrt (f32x4.add (f32x4.mul (local.get $x) (local.get $x)) (f32x4.mul (local.get $y) (local.get $y)))))
      (v128.store32_lane 0 (local.get $output) (local.get $x))
      (v128.store32_lane offset=516 1 (local.get $output) (local.get $x))
      (v128.store32_lane offset=1032 2 (local.get $output) (local.get $x))
      (v128.store32_lane offset=1548 3 (local.get $output) (local.get $x))
      (local.set $work (i32.add (local.get $work) (i32.const 32)))
      (br_if $bins (i32.lt_u (local.tee $output (i32.add (local.get $output) (i32.const 4))) (local.get $end)))))

  ;; One channel of interleaved samples.
  (func (export "pick") (param $input i32) (param $inputEnd i32) (param $stride i32) (param $output i32)
    (loop $samples
      (i32.store (local.get $output) (i32.load (local.get $input)))
      (local.set $output (i32.add (local.get $output) (i32.const 4)))
      (br_if $samples (i32.lt_u (local.tee $input (i32.add (local.get $input) (local.get $stride))) (local.get $inputEnd)))))

  ;; 512 samples through a bank of 128 filters. `position` and `step` are in 1/16000 of an input sample.
  (func (export "resample")
    (param $input i32) (param $output i32) (param $bank i32) (param $filterLength i32) (param $position i32) (param $step i32)
    (local $end i32) (local $at i32) (local $tap i32) (local $tapEnd i32) (local $sums v128) (local $sum f32)
    (local.set $end (i32.add (local.get $output) (i32.const 2048)))
    (loop $outputs
      (local.set $at (i32.add (local.get $input) (i32.shl (i32.div_u (local.get $position) (i32.const 16000)) (i32.const 2))))
      (local.set $tap (i32.div_u (i32.rem_u (local.get $position) (i32.const 16000)) (i32.const 125)))
      (local.set $tap (i32.add (local.get $bank) (i32.mul (local.get $tap) (local.get $filterLength))))
      (local.set $tapEnd (i32.add (local.get $tap) (local.get $filterLength)))
      (local.set $sums (v128.const i64x2 0 0))
      (loop $taps
        (local.set $sums (f32x4.add (local.get $sums) (f32x4.mul (v128.load (local.get $at)) (v128.load (local.get $tap)))))
        (local.set $at (i32.add (local.get $at) (i32.const 16)))
        (br_if $taps (i32.lt_u (local.tee $tap (i32.add (local.get $tap) (i32.const 16))) (local.get $tapEnd))))
      (local.set $sum (f32.add
        (f32.add (f32x4.extract_lane 0 (local.get $sums)) (f32x4.extract_lane 1 (local.get $sums)))
        (f32.add (f32x4.extract_lane 2 (local.get $sums)) (f32x4.extract_lane 3 (local.get $sums)))))
      ;; One sample that is no number would stay in the network's memory for ever.
      (f32.store (local.get $output) (select (local.get $sum) (f32.const 0) (f32.lt (f32.abs (local.get $sum)) (f32.const 1000))))
      (local.set $position (i32.add (local.get $position) (local.get $step)))
      (br_if $outputs (i32.lt_u (local.tee $output (i32.add (local.get $output) (i32.const 4))) (local.get $end))))))
