"""Solve a table too large for one machine with Dask, from Parquet to Parquet.

    pip install "dask[dataframe,distributed]"
    python dask_parquet.py MODEL TABLE.parquet RESULTS.parquet [--scheduler ADDRESS]

Without a scheduler it starts a cluster of processes on this machine.
"""

import argparse

import dask.dataframe as dd
import pandas as pd
from dask.distributed import Client
from protosolve import Model, Plan


def solve_partition(table: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    """The table's own columns, then each row's status and results."""
    # Dask already keeps every core busy with a partition of its own.
    batch = plan.batch(table, threads=1)
    status = pd.array(batch.statuses, dtype="string")
    results = pd.DataFrame({"status": status, **batch.columns}, index=table.index)
    return pd.concat([table, results], axis="columns")


def main() -> None:
    """Run the command line."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("model")
    parser.add_argument("table", help="a Parquet file or folder with a column for each parameter")
    parser.add_argument("results", help="the Parquet folder to write")
    parser.add_argument("--scheduler", help="the address of a running cluster")
    parser.add_argument("--workers", type=int, help="how many local processes to start")
    args = parser.parse_args()

    plan = Model.load(args.model).compile()
    local = {"n_workers": args.workers, "host": "127.0.0.1", "dashboard_address": None}
    with Client(args.scheduler) if args.scheduler else Client(**local):
        table = dd.read_parquet(args.table)
        layout = solve_partition(table.head(0), plan)
        table.map_partitions(solve_partition, plan, meta=layout).to_parquet(args.results)


if __name__ == "__main__":
    main()
