// Command gen writes the assembly of package simd. Each kernel is described once, and emitted for
// AVX2 and for AVX-512. What it computes is defined by its Go twin in package simd.
package main

import (
	"log"

	"github.com/mmcloughlin/avo/build"
)

func main() {
	build.ConstraintExpr("amd64,!purego")
	for _, t := range []*target{{name: "AVX2", lanes: 4}, {name: "AVX512", lanes: 8}} {
		for _, kernel := range []func(*target){
			teach, partners, learn, score, accept, best, toRows, gather, sum, hash,
			vary, countLess, normals, product, place, transpose, moments,
		} {
			kernel(t)
			build.VZEROUPPER()
			build.RET()
		}
	}
	build.Generate()
	if err := writePlaceholders("../kernels_other.go"); err != nil {
		log.Fatal(err)
	}
}
