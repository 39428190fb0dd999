// Package fixed provides fixed-point numbers.
package fixed

// Q8 is a Q8.8 number: an int16 that counts units of 2^-8.
type Q8 int16

// Q16 is a Q16.16 number: an int32 that counts units of 2^-16.
type Q16 int32

// Q20 is a Q20.12 number: an int32 that counts units of 2^-12.
type Q20 int32

// Q32 is a Q32.32 number: an int64 that counts units of 2^-32.
type Q32 int64
