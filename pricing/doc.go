// Package pricing prices options, and says how wrong each price may be.
//
// A Trade is plain data: a Contract, a Market and a model from package model.
// Price values one, and PriceAll a book, sharing work between trades. Neither
// reads a file, a clock or any global setting, and a panic in either fails only
// the trades that share its work. Age lets time pass.
//
// A price is within its PriceError of the model's exact value, or its Result
// carries a Problem that says why not. A trade's result depends on that trade
// alone: it is the same to the bit in any book, in any order and with any number
// of workers.
package pricing
