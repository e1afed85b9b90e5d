;; Loops over pixels, four at a time. Each parameter is an address, but for `bytes`, the length of
;; a row in single precision. Each does the arithmetic of its plain twin, in the same order.
(module
  (memory (export "memory") 0)

  ;; re ← re·(re + 2E.re) + im·(im + 2E.im). The twin is `plainIntensityChange`.
  (func (export "intensityChange")
    (param $re i32) (param $im i32) (param $fieldRe i32) (param $fieldIm i32) (param $bytes i32)
    (local $at i32) (local $x v128) (local $y v128) (local $e v128) (local $f v128)
    (loop $pixels
      (local.set $x (v128.load (i32.add (local.get $re) (local.get $at))))
      (local.set $y (v128.load (i32.add (local.get $im) (local.get $at))))
      (local.set $e (v128.load (i32.add (local.get $fieldRe) (local.get $at))))
      (local.set $f (v128.load (i32.add (local.get $fieldIm) (local.get $at))))
      (v128.store (i32.add (local.get $re) (local.get $at))
        (f32x4.add
          (f32x4.mul (local.get $x)
            (f32x4.add (local.get $x) (f32x4.add (local.get $e) (local.get $e))))
          (f32x4.mul (local.get $y)
            (f32x4.add (local.get $y) (f32x4.add (local.get $f) (local.get $f))))))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $pixels (i32.lt_u (local.get $at) (local.get $bytes)))))

  ;; Adds each frame's deviation from `first`, and its square, to `sums` and `squares`, in double
  ;; precision. The frames lie end to end, from `frames` up to `end`. The twin is `plainSums`.
  (func (export "addDeviations")
    (param $frames i32) (param $end i32) (param $first i32) (param $sums i32) (param $squares i32)
    (param $bytes i32)
    (local $at i32) (local $next i32) (local $low v128) (local $high v128)
    (local $firstLow v128) (local $firstHigh v128)
    (local $sumLow v128) (local $sumHigh v128) (local $squareLow v128) (local $squareHigh v128)
    (loop $pixels
      (local.set $next (i32.add (local.get $first) (local.get $at)))
      (local.set $firstLow (f64x2.promote_low_f32x4 (v128.load64_zero (local.get $next))))
      (local.set $firstHigh (f64x2.promote_low_f32x4 (v128.load64_zero offset=8 (local.get $next))))
      (local.set $sumLow (v128.load (local.get $sums)))
      (local.set $sumHigh (v128.load offset=16 (local.get $sums)))
      (local.set $squareLow (v128.load (local.get $squares)))
      (local.set $squareHigh (v128.load offset=16 (local.get $squares)))
      (local.set $next (i32.add (local.get $frames) (local.get $at)))
      (loop $each_frame
        (local.set $low
          (f64x2.sub (f64x2.promote_low_f32x4 (v128.load64_zero (local.get $next)))
            (local.get $firstLow)))
        (local.set $high
          (f64x2.sub (f64x2.promote_low_f32x4 (v128.load64_zero offset=8 (local.get $next)))
            (local.get $firstHigh)))
        (local.set $sumLow (f64x2.add (local.get $sumLow) (local.get $low)))
        (local.set $sumHigh (f64x2.add (local.get $sumHigh) (local.get $high)))
        (local.set $squareLow
          (f64x2.add (local.get $squareLow) (f64x2.mul (local.get $low) (local.get $low))))
        (local.set $squareHigh
          (f64x2.add (local.get $squareHigh) (f64x2.mul (local.get $high) (local.get $high))))
        (local.set $next (i32.add (local.get $next) (local.get $bytes)))
        (br_if $each_frame (i32.lt_u (local.get $next) (local.get $end))))
      (v128.store (local.get $sums) (local.get $sumLow))
      (v128.store offset=16 (local.get $sums) (local.get $sumHigh))
      (v128.store (local.get $squares) (local.get $squareLow))
      (v128.store offset=16 (local.get $squares) (local.get $squareHigh))
      (local.set $sums (i32.add (local.get $sums) (i32.const 32)))
      (local.set $squares (i32.add (local.get $squares) (i32.const 32)))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $pixels (i32.lt_u (local.get $at) (local.get $bytes)))))

  (func $storeDoubles (param $to i32) (param $values v128)
    (v128.store (local.get $to) (f64x2.promote_low_f32x4 (local.get $values)))
    (v128.store offset=16 (local.get $to)
      (f64x2.promote_low_f32x4
        (i8x16.shuffle 8 9 10 11 12 13 14 15 8 9 10 11 12 13 14 15
          (local.get $values) (local.get $values)))))

  ;; The mean and variance of the frames whose addresses are listed from `dealt` up to `end`, about
  ;; the first of them and in single precision. `share` is 1 ÷ their number. The twin is `plainDealer`.
  (func (export "measureDealt")
    (param $dealt i32) (param $end i32) (param $mean i32) (param $variance i32) (param $bytes i32)
    (param $share f32)
    (local $at i32) (local $next i32) (local $first v128) (local $deviation v128)
    (local $sum v128) (local $square v128)
    (loop $pixels
      (local.set $first (v128.load (i32.add (i32.load (local.get $dealt)) (local.get $at))))
      (local.set $sum (v128.const i32x4 0 0 0 0))
      (local.set $square (v128.const i32x4 0 0 0 0))
      (local.set $next (local.get $dealt))
      (loop $each_frame
        (local.set $deviation
          (f32x4.sub (v128.load (i32.add (i32.load (local.get $next)) (local.get $at)))
            (local.get $first)))
        (local.set $sum (f32x4.add (local.get $sum) (local.get $deviation)))
        (local.set $square
          (f32x4.add (local.get $square) (f32x4.mul (local.get $deviation) (local.get $deviation))))
        (local.set $next (i32.add (local.get $next) (i32.const 4)))
        (br_if $each_frame (i32.lt_u (local.get $next) (local.get $end))))
      (local.set $sum (f32x4.mul (local.get $sum) (f32x4.splat (local.get $share))))
      (call $storeDoubles (local.get $mean) (f32x4.add (local.get $first) (local.get $sum)))
      (call $storeDoubles (local.get $variance)
        (f32x4.sub (f32x4.mul (local.get $square) (f32x4.splat (local.get $share)))
          (f32x4.mul (local.get $sum) (local.get $sum))))
      (local.set $mean (i32.add (local.get $mean) (i32.const 32)))
      (local.set $variance (i32.add (local.get $variance) (i32.const 32)))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $pixels (i32.lt_u (local.get $at) (local.get $bytes))))))
