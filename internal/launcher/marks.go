package launcher

import (
	"path"
	"slices"
	"strings"
)

// signs are the variables of which every launcher sets at least one.
var signs = []string{
	"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMI_PORT", "PMIX_RANK", "PALS_RANKID", "SLURM_STEP_ID", stepTasks,
}

// marks are patterns for the variables that describe one rank or one step.
var marks = strings.Fields(`
	PMIX_* PMI_FD PMI_PORT PMI_ID PMI_RANK PMI_SIZE PMI_JOBID PMI_SPAWNED PMI_HOSTNAME PMI_LOCAL_*
	PMI_UNIVERSE_SIZE PMI_CONTROL_* PMI_SHARED_SECRET PALS_* FLUX_TASK_* FLUX_JOB_*

	HYDI_* MPI_LOCALNRANKS MPI_LOCALRANKID MPIR_CVAR_CH3_INTERFACE_HOSTNAME

	OMPI_COMM_WORLD_* OMPI_WORLD_* OMPI_UNIVERSE_SIZE OMPI_APP_CTX_NUM_PROCS OMPI_NUM_APP_CTX OMPI_FIRST_RANKS
	OMPI_COMMAND OMPI_ARGV OMPI_FILE_LOCATION OMPI_TOOL_NAME PRTE_LAUNCHED PRTE_SHARED_FS OPAL_USER_PARAMS_GIVEN
	OMPI_MCA_ess OMPI_MCA_ess_* OMPI_MCA_pmix OMPI_MCA_initial_wdir OMPI_MCA_num_procs OMPI_MCA_cpu_type
	OMPI_MCA_mpi_oversubscribe OMPI_MCA_shmem_RUNTIME_QUERY_hint OMPI_MCA_rmaps_base_*_policy
	OMPI_MCA_hwloc_base_binding_policy OMPI_MCA_orte_ess_* OMPI_MCA_orte_*_uri OMPI_MCA_orte_*_session_dir
	OMPI_MCA_orte_num_* OMPI_MCA_orte_cpu_* OMPI_MCA_orte_app_num OMPI_MCA_orte_launch OMPI_MCA_orte_node_regex
	OMPI_MCA_orte_bound_at_launch OMPI_MCA_orte_base_applied_binding OMPI_MCA_orte_precondition_transports
	OMPI_MCA_orte_enable_recovery

	SLURM_STEP_* SLURM_STEPID SLURM_PROCID SLURM_LOCALID SLURM_GTIDS SLURM_TASK_PID SLURM_SRUN_COMM_*
	SLURM_LAUNCH_NODE_IPADDR SLURM_PMIX_MAPPING_SERV SLURM_PMIXP_* SLURM_PTY_* SLURM_CPU_BIND* SLURM_MEM_BIND*
	SLURM_DISTRIBUTION SLURM_EXTERNAL_LAUNCHER SLURM_LABELIO`)

// settings are the user's or the site's, though they match a mark.
var settings = []string{"PMIX_MCA_*", "PMIX_INSTALL_PREFIX", "PMIX_PREFIX"}

// WithoutRank drops from an environment what tells a process that it is a rank of our job: with that, a
// child that uses MPI would hang or fail. What describes the allocation stays, or a child's srun would
// submit a new job. With no launcher, everything stays.
func WithoutRank(environment []string) []string {
	if !slices.ContainsFunc(signs, NewEnvironment(environment).has) {
		return environment
	}
	return slices.DeleteFunc(slices.Clone(environment), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		matches := func(pattern string) bool {
			matched, _ := path.Match(pattern, name)
			return matched
		}
		return slices.ContainsFunc(marks, matches) && !slices.ContainsFunc(settings, matches)
	})
}
