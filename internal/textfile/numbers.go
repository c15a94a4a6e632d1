package textfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Numbers reads finite numbers, which may have a decimal comma.
func Numbers(fields []string) ([]float64, error) {
	values := make([]float64, len(fields))
	for i, field := range fields {
		v, err := strconv.ParseFloat(strings.NewReplacer(",", ".", "\u2212", "-").Replace(field), 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			return nil, fmt.Errorf("%q is not a number", Excerpt(field))
		}
		values[i] = v
	}
	return values, nil
}
