//go:build !amd64 || purego

package lanes

var kernels = plain
