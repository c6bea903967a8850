# shellcheck shell=bash
# A one-node Slurm with all its state in the current folder. It expects namespaces of its own.

isolate() {
	hostname localhost
	mount -t tmpfs tmpfs /dev/shm # where killed MPI jobs leave files
	ip link set lo up
	ip address add 127.0.0.2/8 dev lo # getaddrinfo wants to see an address other than 127.0.0.1
}

# The node claims CPUs for all the jobs at once; they mostly sleep. A requeued job waits out cred_expire.
write_slurm_conf() {
	cat <<-EOF
		ClusterName=test
		SlurmctldHost=localhost(127.0.0.1)
		SlurmUser=root
		AuthInfo=socket=$PWD/munge.socket,cred_expire=10
		StateSaveLocation=$PWD/state
		SlurmdSpoolDir=$PWD/spool
		SlurmctldPidFile=$PWD/slurmctld.pid
		SlurmdPidFile=$PWD/slurmd.pid
		TmpFS=$PWD
		MailProg=/bin/true
		MpiDefault=none
		ProctrackType=proctrack/linuxproc
		TaskPlugin=task/none
		SelectType=select/cons_tres
		SelectTypeParameters=CR_CPU
		SchedulerParameters=batch_sched_delay=0,sched_interval=1
		SlurmdParameters=config_overrides
		MessageTimeout=30
		NodeName=localhost NodeAddr=127.0.0.1 CPUs=128
		PartitionName=test Nodes=ALL Default=YES State=UP
	EOF
}

node_is_idle() { [[ $(sinfo --noheader --format=%T) == idle ]]; }

start_cluster() {
	mkdir state spool
	write_slurm_conf >"$SLURM_CONF"
	mungekey --create --keyfile="$PWD/munge.key"
	munged --foreground --key-file="$PWD/munge.key" --socket="$PWD/munge.socket" \
		--pid-file="$PWD/munged.pid" --seed-file="$PWD/munge.seed" &>munged.log &
	eventually test -S munge.socket || { cat munged.log && return 1; }
	slurmctld -D &>slurmctld.log &
	slurmd -D &>slurmd.log &
	eventually node_is_idle || { tail slurmctld.log slurmd.log && return 1; }
}
