"""Files, to and from matrices, game trees and plain records."""
