;; The network's one costly step: a matrix times a vector, plus a bias, held above a floor.
;; Weights come in blocks of 16 outputs: their biases, then their 16 weights for each input in turn.
(module
  (memory (import "env" "memory") 1)
  (func (export "dense")
    (param $weights i32) (param $input i32) (param $inputEnd i32) (param $output i32) (param $outputEnd i32)
    (param $floor f32)
    (local $at i32) (local $x v128) (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (loop $blocks
      (local.set $a (v128.load offset=0 (local.get $weights)))
      (local.set $b (v128.load offset=16 (local.get $weights)))
      (local.set $c (v128.load offset=32 (local.get $weights)))
      (local.set $d (v128.load offset=48 (local.get $weights)))
      (local.set $at (local.get $input))
      (loop $inputs
        (local.set $weights (i32.add (local.get $weights) (i32.const 64)))
        (local.set $x (v128.load32_splat (local.get $at)))
        (local.set $a (f32x4.add (local.get $a) (f32x4.mul (local.get $x) (v128.load offset=0 (local.get $weights)))))
        (local.set $b (f32x4.add (local.get $b) (f32x4.mul (local.get $x) (v128.load offset=16 (local.get $weights)))))
        (local.set $c (f32x4.add (local.get $c) (f32x4.mul (local.get $x) (v128.load offset=32 (local.get $weights)))))
        (local.set $d (f32x4.add (local.get $d) (f32x4.mul (local.get $x) (v128.load offset=48 (local.get $weights)))))
        (br_if $inputs (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $inputEnd))))
      (local.set $weights (i32.add (local.get $weights) (i32.const 64)))
      (local.set $x (f32x4.splat (local.get $floor)))
      (v128.store offset=0 (local.get $output) (f32x4.pmax (local.get $a) (local.get $x)))
      (v128.store offset=16 (local.get $output) (f32x4.pmax (local.get $b) (local.get $x)))
      (v128.store offset=32 (local.get $output) (f32x4.pmax (local.get $c) (local.get $x)))
      (v128.store offset=48 (local.get $output) (f32x4.pmax (local.get $d) (local.get $x)))
      (br_if $blocks
        (i32.lt_u (local.tee $output (i32.add (local.get $output) (i32.const 64))) (local.get $outputEnd))))))
