// CometBFT's light client, for the benchmark. It reads one JSON command a line, and answers each with its timing.
package main

import (
	"context"
	"encoding/json"
	"os"
	"syscall"
	"time"

	dbm "github.com/cometbft/cometbft-db"
	"github.com/cometbft/cometbft/libs/bytes"
	"github.com/cometbft/cometbft/light"
	lighthttp "github.com/cometbft/cometbft/light/provider/http"
	lightrpc "github.com/cometbft/cometbft/light/rpc"
	lightdb "github.com/cometbft/cometbft/light/store/db"
	rpcclient "github.com/cometbft/cometbft/rpc/client"
	rpchttp "github.com/cometbft/cometbft/rpc/client/http"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
)

type command struct {
	Kind      string
	ChainID   string
	Endpoints []string
	Trust     struct {
		Height int64
		Hash   bytes.HexBytes
	}
	Key    []byte
	Height int64
	Rounds int
}

const period = 24 * time.Hour

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func cpuMs() float64 {
	var usage syscall.Rusage
	must(0, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e6
}

func connect(ctx context.Context, c command) *lightrpc.Client {
	trust := light.TrustOptions{Period: period, Height: c.Trust.Height, Hash: c.Trust.Hash}
	verifier := must(light.NewHTTPClient(ctx, c.ChainID, trust, c.Endpoints[0], c.Endpoints[1:], lightdb.New(dbm.NewMemDB(), c.ChainID)))
	client := lightrpc.NewClient(must(rpchttp.New(c.Endpoints[0], "/websocket")), verifier, lightrpc.KeyPathFn(lightrpc.DefaultMerkleKeyPathFn()))
	client.RegisterOpDecoder(storetypes.ProofOpIAVLCommitment, storetypes.CommitmentOpDecoder)
	client.RegisterOpDecoder(storetypes.ProofOpSimpleMerkleCommitment, storetypes.CommitmentOpDecoder)
	return client
}

// skips fetches two blocks, and returns the work of verifying one from the other again and again.
func skips(ctx context.Context, c command) func() {
	source := must(lighthttp.New(c.ChainID, c.Endpoints[0]))
	from, to := must(source.LightBlock(ctx, c.Trust.Height)), must(source.LightBlock(ctx, c.Height))
	return func() {
		for range c.Rounds {
			must(0, light.VerifyNonAdjacent(from.SignedHeader, from.ValidatorSet, to.SignedHeader, to.ValidatorSet, period, time.Now(), 10*time.Second, light.DefaultTrustLevel))
		}
	}
}

func main() {
	ctx, input, output := context.Background(), json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	var client *lightrpc.Client
	for {
		var c command
		if input.Decode(&c) != nil {
			return
		}
		work := func() {
			if client == nil {
				client = connect(ctx, c)
			}
			must(client.ABCIQueryWithOptions(ctx, "/store/bank/key", c.Key, rpcclient.ABCIQueryOptions{Height: c.Height, Prove: true}))
		}
		if c.Kind == "skips" {
			work = skips(ctx, c)
		}
		started, cpu := time.Now().UnixMilli(), cpuMs()
		work()
		must(0, output.Encode(map[string]any{"started": started, "ended": time.Now().UnixMilli(), "cpuMs": cpuMs() - cpu}))
	}
}
