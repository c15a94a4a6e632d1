// Package queue sends to a buffered channel whose reader may fall behind.
package queue

// Push sends v without waiting. If the channel is full, its oldest value is dropped.
// Only one goroutine may push to a channel.
func Push[T any](queue chan T, v T) {
	for {
		select {
		case queue <- v:
			return
		default:
		}
		select {
		case <-queue:
		default:
		}
	}
}
